"""CCLF Events, and their draws."""

from backstop.contracts.events import cclf_financing as financing
from backstop.service import Evolve
from backstop_cclf.book import CclfEvent, Draw, Repo
from backstop_cclf.events import DrawEnded, LiquidResourcesRecorded
from backstop_cclf.state import State

evolve = Evolve[State]()


@evolve
def _resources_recorded(state: State, event: LiquidResourcesRecorded) -> None:
    state.liquid_resources = sum(event.sources.values())
    for declared in state.events.values():
        for draw in declared.draws:
            draw.restorable = 0


@evolve
def _event_declared(state: State, event: financing.CclfEventDeclared) -> None:
    state.events[event.event] = CclfEvent(state.today)


@evolve
def _event_ended(state: State, event: financing.CclfEventEnded) -> None:
    del state.events[event.event]


@evolve
def _resources_applied(state: State, event: financing.LiquidResourcesApplied) -> None:
    state.liquid_resources = event.remaining
    state.events[event.event].from_resources += event.amount
    draw = _under_way(state, event.event)
    draw.from_resources = draw.restorable = event.amount


@evolve
def _instructed(state: State, event: financing.DirectMemberInstructed) -> None:
    _under_way(state, event.event).instructed.append(event.member)


@evolve
def _transaction_opened(state: State, event: financing.TransactionOpened) -> None:
    if event.reinstates:
        [draw] = (each for each in state.events[event.event].draws if event.reinstates in each.transactions)
    elif event.amount > state.room(event.member):
        raise ArithmeticError(f"{event.transaction} would take {event.member} past its Individual Total Amount")
    else:
        draw = _under_way(state, event.event)
    draw.transactions.append(event.transaction)
    state.members[event.member].financed += event.amount
    purchase_date = event.purchase_date or state.calendar.on_or_after(state.today)
    state.repos[event.transaction] = Repo(event, purchase_date, event.amount, face=event.face_amount)


@evolve
def _draw_ended(state: State, event: DrawEnded) -> None:
    draw, declared = _under_way(state, event.event), state.events[event.event]
    draw.ended, draw.pricing_rate = True, event.pricing_rate
    declared.pricing_rate, declared.unfinanced = event.pricing_rate, list(event.unfinanced)


@evolve
def _draw_reversed(state: State, event: financing.DrawReversed) -> None:
    declared = state.events[event.event]
    draw = declared.draws.pop()
    state.liquid_resources += event.restored
    declared.from_resources -= draw.from_resources
    declared.unfinanced = draw.unfinanced_before
    if declared.draws:
        declared.pricing_rate = declared.draws[-1].pricing_rate
    purchase_dates = (state.repos[transaction].opened_on for transaction in draw.transactions)
    declared.earliest_reversed = min(declared.earliest_reversed, draw.drawn_on, *purchase_dates)


def _under_way(state: State, event: str) -> Draw:
    """A draw has no event of its own to begin it."""
    declared = state.events[event]
    if not declared.draws or declared.draws[-1].ended:
        declared.draws.append(Draw(state.today, declared.unfinanced))
    return declared.draws[-1]
