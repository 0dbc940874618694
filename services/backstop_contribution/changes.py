"""How each event changes what contribution knows."""

from backstop.contracts.events import contribution as public
from backstop.contracts.events.membership import LossEventDeclared, LossReported
from backstop.contracts.events.restatements import LossesRestated
from backstop.money import add_to
from backstop.service import Evolve
from backstop_contribution import events
from backstop_contribution.ledger import EQUITY, Posted, is_loss_account, window_of
from backstop_contribution.state import Figure, Need, Report, State, Window

evolve = Evolve[State]()


@evolve
def _capital_recorded(state: State, event: events.CapitalRecorded) -> None:
    state.figures.append(Figure(state.today, len(state.reports), event.quarter_end, event.amount))


@evolve
def _capital_revised(state: State, event: events.CapitalRevised) -> None:
    state.figures = [
        figure._replace(amount=event.amount) if figure.quarter_end == event.quarter_end else figure
        for figure in state.figures
    ]


@evolve
def _posted(state: State, event: Posted) -> None:
    for account, other, amount in (event.debit, event.credit, event.amount), (event.credit, event.debit, -event.amount):
        add_to(state.balances, {account: amount})
        if is_loss_account(other):
            add_to(state.spent.setdefault(account, {}), {other: -amount})
        if (place := window_of(account) - 1) >= 0:
            whole = state.windows[place].whole + (amount if other == EQUITY else 0)
            state.windows[place] = state.windows[place]._replace(whole=whole, left=state.balance(account))
    if window_of(event.credit) and state.balance(event.credit) < 0:
        raise ArithmeticError(f"{event.credit} is overdrawn")


@evolve
def _window_set(state: State, event: events.WindowSet) -> None:
    if event.window > len(state.windows):
        state.windows.append(Window(event.first_use, event.last_day))
    place = event.window - 1
    state.windows[place] = state.windows[place]._replace(first_use=event.first_use, last_day=event.last_day)


@evolve
def _windows_dropped(state: State, event: events.WindowsDropped) -> None:
    del state.windows[event.kept :]


@evolve
def _declared(state: State, event: LossEventDeclared) -> None:
    state.events.add(event.event)


@evolve
def _reported(state: State, event: LossReported) -> None:
    state.reports.append(Report(event.event, state.today, {loss.division: Need.of(loss) for loss in event.losses}))


@evolve
def _met(state: State, event: events.ReportsMet) -> None:
    state.met = event.met


@evolve
def _topped_up(state: State, event: public.BoardToppedUp) -> None:
    number, after = len(state.top_ups) + 1, len(state.contributed)
    state.top_ups.append(
        public.EarlierTopUp(number=number, day=state.today, after=after, amount=event.amount, event=event.event)
    )


@evolve
def _passed_on(state: State, event: public.ReportPassedOn) -> None:
    state.contributed.append(event.contributed)


@evolve
def _losses_restated(state: State, event: LossesRestated) -> None:
    for number, losses in event.reports.items():
        state.reports[number - 1].needs |= {loss.division: Need.of(loss) for loss in losses}
    if event.rescinded:
        state.events.discard(event.rescinded.event)


@evolve
def _top_ups_revised(state: State, event: events.TopUpsRevised) -> None:
    for number, amount in event.amounts.items():
        state.top_ups[number - 1] = state.top_ups[number - 1].model_copy(update={"amount": amount})


@evolve
def _restated(state: State, event: public.ContributionRestated) -> None:
    del state.contributed[min(event.waiting, default=len(state.reports) + 1) - 1 :]
    for contributed in event.contributed:
        state.contributed[contributed.report - 1 : contributed.report] = [contributed]


@evolve
def _handed_over(state: State, event: public.TopUpsHandedOver) -> None:
    state.earlier_uses.clear()


@evolve
def _awaited(state: State, event: public.CapitalFigureAwaited) -> None:
    state.waited_through = len(state.reports)
