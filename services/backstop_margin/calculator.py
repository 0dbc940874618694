"""Each member's VaR on a date, from files."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from backstop.calendar import Calendar, add_months
from backstop.contracts.events.margin import VarCharge
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.holdings import Book, Holdings
from backstop_margin.model.history import History
from backstop_margin.model.simulation import scenario_starts
from backstop_margin.parameters import Parameters
from backstop_margin.valuation import Valuation
from backstop_margin.var_charge import var_charge

_LONGEST_CLOSURE = timedelta(days=7)


class Calculator:
    """It has no Margin Proxy to fall back on, so it refuses stale data."""

    def __init__(
        self,
        history: History,
        as_of: date,
        book: Book,
        rules: MarginRules,
        parameters: Parameters,
        confidence: Decimal,
    ) -> None:
        if (last_curve := history.last_curve(as_of)) is None:
            raise Refusal(f"too little history: the first curve is of {history.days[0]}, after {as_of}")
        self.history, self.as_of, self.last_curve = history, as_of, last_curve
        self.rules, self.parameters, self.confidence = rules, parameters, confidence
        self._check_fresh("the last curve", last_curve)
        self._valuation = Valuation(
            history, as_of, (held for member in book.values() for held in member.values()), last_curve
        )
        self._starts = scenario_starts(history, as_of, rules.look_back_years.value, parameters.stress)
        self._used: set[str] = set()

    def var_charges(self, portfolios: dict[str, Holdings]) -> list[VarCharge]:
        """One for each of a member's Margin Portfolios, which never offset one another."""
        charges = []
        for name, holdings in portfolios.items():
            try:
                charges.append(self._var_charge(holdings))
            except Refusal as refusal:
                raise Refusal(f"portfolio {name}: {refusal}" if len(portfolios) > 1 else str(refusal)) from None
        return charges

    def cautions(self) -> Iterator[str]:
        """What a reader should know about the data behind the figures calculated so far."""
        days, years = self.history.days, self.rules.look_back_years.value
        look_back = add_months(self.as_of, -12 * years)
        if days[0] > look_back + _LONGEST_CLOSURE:
            yield f"the curves start on {days[0]}, which is less than the {years} years that the model looks back"
        for earlier, later in pairwise(days):
            if later - earlier > _LONGEST_CLOSURE and later > look_back and later <= self.as_of:
                yield f"there is no curve between {earlier} and {later}"
        for factor in sorted(self._used):
            if gaps := int((~self.history.changes(factor).published[self._starts]).sum()):
                treatment = "filled from its neighbours" if factor in self.history.tenors else "left out"
                yield f"{factor} has gaps in {gaps:,} of {len(self._starts):,} scenarios, which are {treatment}"

    def _var_charge(self, holdings: Holdings) -> VarCharge:
        exposure = self._valuation.exposure(holdings)
        charge = var_charge(holdings, exposure, self._valuation, self.rules, self.parameters, self.confidence)
        factors = [factor for factor, dv01 in exposure.dv01s.items() if dv01]
        for factor in factors:
            if factor not in self.history.tenors:
                quoted = max(day for day in self.history.levels[factor] if day <= self.as_of)
                self._check_fresh(f"the last level of {factor}", quoted)
        self._used.update(factors)
        return charge

    def _check_fresh(self, what: str, day: date) -> None:
        if Calendar().after(day, allowed := self.rules.stale_after_days.value) < self.as_of:
            raise Refusal(f"stale data: {what} is of {day}, more than {allowed} weekdays before {self.as_of}")
