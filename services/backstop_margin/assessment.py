"""The VaR Charges of a house's portfolios, on today's market or an earlier one."""

from datetime import date

from backstop.money import Cents
from backstop_margin.doubts import Finding
from backstop_margin.holdings import Holdings
from backstop_margin.market import Market
from backstop_margin.model.history import History
from backstop_margin.securities import Identifier
from backstop_margin.state import Member, Portfolio, State
from backstop_margin.valuation import Valuation
from backstop_margin.var_charge import Assessed, var_charge


class Assessor:
    def __init__(self, state: State, only: Holdings | None = None) -> None:
        """It prices all portfolios together, unless it is wanted for `only` one."""
        self.state = state
        self.history = History(state.levels, state.rules.liquidation_days.value, until=state.today)
        every = (p.holdings for member in state.members.values() for p in member.portfolios.values())
        self._holdings = list(every) if only is None else [only]
        self._identify = Identifier(state.securities)
        self._valuations: dict[tuple[date, date | None], Valuation] = {}
        self.today = self.valuation(state.today, self.history.last_curve(state.today))

    def assess(self, name: str) -> dict[str, Assessed]:
        """Each of a member's portfolios, as it stands today."""
        state, member, assessed = self.state, self.state.members[name], {}
        for label, portfolio in sorted(member.portfolios.items()):
            found = var_charge(portfolio.holdings, self.today, state.parameters, state.confidence(name, portfolio))
            found.findings.extend(self._stale_positions(portfolio))
            if any(finding.holds for finding in found.findings):
                held = last_var_charge(member, label, state.today)
                var = found.var.model_copy(update={"held": held, "amount": max(held, found.var.amount)})
                found = found._replace(var=var)
            assessed[label] = found
        return assessed

    def valuation(self, day: date, last_curve: date | None) -> Valuation:
        if (day, last_curve) not in self._valuations:
            state, history = self.state, self.history
            # Curves recorded since an earlier calculation are the market's move, even if they are dated before it.
            if last_curve != history.last_curve(day):
                history = History(state.levels, history.horizon, until=last_curve or date.min)
            allowed = state.rules.stale_after_days.value if state.stale_after_days is None else state.stale_after_days
            market = Market(history, day, state.rules, state.calendar, allowed)
            self._valuations[day, last_curve] = Valuation(market, self._identify, self._holdings)
        return self._valuations[day, last_curve]

    def _stale_positions(self, portfolio: Portfolio) -> list[Finding]:
        """They hold nothing up, since a book that is not traded need not be sent again."""
        day = portfolio.holdings.positions_on
        if not portfolio.holdings.positions or day is None or day == self.state.today:
            return []
        return [Finding("stale_positions", f"the positions are stale: they were last recorded on {day}", holds=False)]


def last_var_charge(member: Member, portfolio: str, today: date) -> Cents:
    """Doubtful data never takes a VaR Charge below the day before's, or below a sound one of today's."""
    least = 0
    for calculation in (member.calculation_before(today), *(c for c in member.calculations if c.day == today)):
        if calculation is not None and (var := calculation.var_charge(portfolio)) is not None:
            doubtful = any(doubt.holds and doubt.portfolio == portfolio for doubt in calculation.deposit.doubts)
            least = max(least, var.held if doubtful and calculation.day == today else var.amount)
    return least
