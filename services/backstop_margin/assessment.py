"""The VaR Charges of a house's portfolios, on today's market or an earlier one."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from backstop.contracts.events.margin import VarCharge
from backstop.risk_factors import Dv01s
from backstop.service import Refusal
from backstop_margin.holdings import Holdings
from backstop_margin.model.history import History
from backstop_margin.parameters import Parameters
from backstop_margin.state import Portfolio, State
from backstop_margin.valuation import Exposure, Valuation
from backstop_margin.var_charge import var_charge


class Assessed(NamedTuple):
    var: VarCharge
    dv01s: Dv01s


class Assessor:
    def __init__(self, state: State) -> None:
        self.state = state
        self.history = History(state.levels, state.rules.liquidation_days.value, until=state.today)
        self.last_curve = self.history.last_curve(state.today)
        self._holdings = [p.holdings for member in state.members.values() for p in member.portfolios.values()]
        self._valuations: dict[tuple[date, date | None], Valuation] = {}
        others = state.levels.keys() - self.history.tenors.keys()
        self._last_level = {
            f: max((day for day in state.levels[f] if day <= state.today), default=None) for f in others
        }

    def assess(self, member: str) -> tuple[dict[str, Assessed], list[str]]:
        """Each of a member's portfolios that can be calculated today, and why the others cannot."""
        assessed, causes = {}, []
        for name, portfolio in sorted(self.state.members[member].portfolios.items()):
            try:
                assessed[name] = self._assess(portfolio, self.state.confidence(member, portfolio))
            except Refusal as refusal:
                causes.append(f"portfolio {name}: {refusal}")
        return assessed, causes

    def var_on(
        self,
        day: date,
        last_curve: date | None,
        holdings: Holdings,
        parameters: Parameters,
        confidence: Decimal,
        stale: bool,
    ) -> VarCharge:
        valuation = self._valuation(day, last_curve)
        exposure = valuation.exposure(holdings)
        return var_charge(holdings, exposure, valuation, self.state.rules, parameters, confidence, stale)

    def _assess(self, portfolio: Portfolio, confidence: Decimal) -> Assessed:
        state, valuation = self.state, self._valuation(self.state.today, self.last_curve)
        exposure = valuation.exposure(portfolio.holdings)
        stale = self._is_stale(portfolio, exposure)
        var = var_charge(portfolio.holdings, exposure, valuation, state.rules, state.parameters, confidence, stale)
        return Assessed(var, exposure.dv01s)

    def _is_stale(self, portfolio: Portfolio, exposure: Exposure) -> bool:
        """Whether a source that the portfolio needs has been silent "for an extended period" (GSD Rule 1)."""
        state = self.state
        sources = [self._last_level.get(factor, self.last_curve) for factor, dv01 in exposure.dv01s.items() if dv01]
        if portfolio.holdings.sensitivities and (sources or exposure.unpriced):
            sources.append(portfolio.sensitivities_on)
        allowed = state.rules.stale_after_days.value if state.stale_after_days is None else state.stale_after_days
        return any(state.calendar.after(day, allowed) < state.today for day in set(sources) if day is not None)

    def _valuation(self, day: date, last_curve: date | None) -> Valuation:
        if (day, last_curve) not in self._valuations:
            # Curves recorded since an earlier calculation are the market's move, even if they are dated before it.
            history = self.history
            if last_curve != history.last_curve(day):
                history = History(self.state.levels, history.horizon, until=last_curve or date.min)
            self._valuations[day, last_curve] = Valuation(history, day, self._holdings, last_curve)
        return self._valuations[day, last_curve]
