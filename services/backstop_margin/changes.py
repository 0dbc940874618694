"""How each event changes what margin knows."""

from dataclasses import replace

from backstop.contracts.commands.margin import ChargesRow
from backstop.contracts.events import margin as public
from backstop.contracts.events.membership import LossEventDeclared, MemberAdmitted, MembershipEndChanged
from backstop.service import Evolve
from backstop_margin import events
from backstop_margin.holdings import Holdings
from backstop_margin.state import Calculation, Member, Portfolio, State

evolve = Evolve[State]()


def _portfolio(state: State, member: str, name: str) -> Portfolio:
    portfolios = state.members[member].portfolios
    if name not in portfolios:
        portfolios[name] = Portfolio(ChargesRow(member=member, portfolio=name))
    return portfolios[name]


def _hold(portfolio: Portfolio, holdings: Holdings) -> None:
    if holdings != portfolio.holdings:
        portfolio.holdings = holdings
        portfolio.revision += 1


def _drop_adjustment(member: Member, portfolio: str | None, charge: str) -> None:
    member.adjustments = [kept for kept in member.adjustments if (kept.portfolio, kept.charge) != (portfolio, charge)]


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.members[event.member] = Member(event.kind, event.since)


@evolve
def _end_changed(state: State, event: MembershipEndChanged) -> None:
    state.members[event.member].ends_on = event.ends_on


@evolve
def _defaulted(state: State, event: LossEventDeclared) -> None:
    if event.defaulter is not None:
        state.members[event.defaulter].defaulted = True


@evolve
def _levels(state: State, event: events.LevelsRecorded) -> None:
    for factor, levels in event.levels.items():
        state.levels.setdefault(factor, {}).update(levels)


@evolve
def _positions(state: State, event: events.PositionsRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    _hold(portfolio, replace(portfolio.holdings, positions=event.positions))


@evolve
def _sensitivities(state: State, event: events.SensitivitiesRecorded) -> None:
    portfolio = _portfolio(state, event.member, event.portfolio)
    _hold(portfolio, replace(portfolio.holdings, sensitivities=event.rows))
    portfolio.sensitivities_on = state.today


@evolve
def _defined(state: State, event: events.PortfolioDefined) -> None:
    _portfolio(state, event.member, event.portfolio).affiliates = event.affiliates


@evolve
def _charges(state: State, event: events.ChargesRecorded) -> None:
    for row in event.rows:
        portfolio = _portfolio(state, row.member, row.portfolio)
        portfolio.charges, portfolio.charges_on = row, state.today


@evolve
def _capital(state: State, event: events.CapitalRecorded) -> None:
    for member, capital in event.capital.items():
        state.members[member].capital = capital


@evolve
def _terms(state: State, event: events.TermsSet) -> None:
    for row in event.rows:
        state.members[row.member].terms = row


@evolve
def _model(state: State, event: events.ModelSet) -> None:
    state.parameters, state.stale_after_days = replace(state.parameters, stress=event.stress), event.stale_after_days


@evolve
def _groups(state: State, event: events.GroupsSet) -> None:
    state.parameters = replace(state.parameters, groups=event.groups)


@evolve
def _haircuts(state: State, event: events.HaircutsSet) -> None:
    state.parameters = replace(state.parameters, haircuts=event.haircuts)


@evolve
def _blackout(state: State, event: events.BlackoutDeclared) -> None:
    apart = [other for other in state.blackouts if other.last_day < event.first_day or event.last_day < other.first_day]
    state.blackouts = [*apart, event]


@evolve
def _backtests_opened(state: State, event: events.BacktestsOpened) -> None:
    """A day calculated again replaces its regular test. Each intraday portfolio is tested."""
    oldest = state.backtests_after
    for test in event.tests:
        portfolio = _portfolio(state, test.member, test.portfolio)
        kept = (t for t in portfolio.open_backtests if t.day != test.day or t.intraday or test.intraday)
        portfolio.open_backtests = [t for t in (*kept, test) if t.day > oldest]


@evolve
def _backtests_closed(state: State, event: events.BacktestsClosed) -> None:
    oldest = state.backtests_after
    for row in event.rows:
        portfolio = _portfolio(state, row.member, row.portfolio)
        results = portfolio.intraday_backtests if row.intraday else portfolio.regular_backtests
        results[row.date] = row
        for day in [day for day in results if day <= oldest]:
            del results[day]
        closed = (row.date, row.intraday)
        portfolio.open_backtests = [test for test in portfolio.open_backtests if (test.day, test.intraday) != closed]


@evolve
def _calculated(state: State, event: public.MemberCalculated) -> None:
    member = state.members[event.member]
    revisions = {name: portfolio.revision for name, portfolio in member.portfolios.items()}
    latest, earlier = (
        Calculation(state.today, event, state.parameters, revisions),
        member.calculation_before(state.today),
    )
    member.calculations, member.refusal = [earlier, latest] if earlier else [latest], []


@evolve
def _refused(state: State, event: public.CalculationRefused) -> None:
    if not event.intraday:
        state.members[event.member].refusal = event.causes


@evolve
def _called(state: State, event: public.IntradayDepositCalled) -> None:
    member = state.members[event.member]
    member.calls = [*member.calls, event] if member.called_on == state.today else [event]
    member.called_on = state.today


@evolve
def _adjusted(state: State, event: public.ChargeAdjusted) -> None:
    member = state.members[event.member]
    _drop_adjustment(member, event.portfolio, event.charge)
    member.adjustments.append(public.Adjustment(**event.model_dump(exclude={"member"})))


@evolve
def _restored(state: State, event: public.ChargeRestored) -> None:
    _drop_adjustment(state.members[event.member], event.portfolio, event.charge)
