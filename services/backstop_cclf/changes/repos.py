"""CCLF Events, and their repos."""

from backstop.contracts.events import cclf_financing as financing
from backstop.money import Cents
from backstop.service import Evolve
from backstop_cclf.events import DrawEnded, LiquidResourcesRecorded
from backstop_cclf.state import CclfEvent, Repo, State

evolve = Evolve[State]()


@evolve
def _resources_recorded(state: State, event: LiquidResourcesRecorded) -> None:
    state.liquid_resources = sum(event.sources.values())


@evolve
def _event_declared(state: State, event: financing.CclfEventDeclared) -> None:
    state.events[event.event] = CclfEvent(state.today)


@evolve
def _resources_applied(state: State, event: financing.LiquidResourcesApplied) -> None:
    state.liquid_resources = event.remaining
    state.events[event.event].from_resources += event.amount


@evolve
def _transaction_opened(state: State, event: financing.TransactionOpened) -> None:
    if event.amount > state.room(event.member):
        raise ArithmeticError(f"{event.transaction} would take {event.member} past its Individual Total Amount")
    state.members[event.member].financed += event.amount
    state.repos[event.transaction] = Repo(event, state.today, event.amount)


@evolve
def _draw_ended(state: State, event: DrawEnded) -> None:
    state.events[event.event].pricing_rate = event.pricing_rate
    state.events[event.event].unfinanced = list(event.unfinanced)


@evolve
def _repurchase_noticed(state: State, event: financing.RepurchaseNoticed) -> None:
    state.repos[event.transaction].called += event.amount
    state.repurchases_noticed = event.number
    state.repurchases_due.append(event)


@evolve
def _repurchased(state: State, event: financing.Repurchased) -> None:
    state.repos[event.transaction].called -= event.amount
    state.repurchases_due = [due for due in state.repurchases_due if due.number != event.number]
    _repay(state, event, event.price_differential)


@evolve
def _warned(state: State, event: financing.TerminationApproaching) -> None:
    state.repos[event.transaction].warned = True


@evolve
def _expired(state: State, event: financing.TransactionExpired) -> None:
    state.repos[event.transaction].expired = True


@evolve
def _holder_defaulted(state: State, event: financing.HolderDefaulted) -> None:
    state.repos[event.transaction].holder_defaulted = True
    _cancel_repurchases(state, event.transaction)


@evolve
def _closed_out(state: State, event: financing.ClosedOut) -> None:
    state.repos[event.transaction].closed_out = True
    _cancel_repurchases(state, event.transaction)
    _repay(state, event, event.price_differential)


def _repay(state: State, event: financing.RepoEvent, price_differential: Cents) -> None:
    repo = state.repos[event.transaction]
    repo.outstanding -= event.amount
    repo.differential_paid += price_differential
    state.members[event.member].financed -= event.amount


def _cancel_repurchases(state: State, transaction: str) -> None:
    state.repos[transaction].called = 0
    state.repurchases_due = [due for due in state.repurchases_due if due.transaction != transaction]
