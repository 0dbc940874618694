"""Each member's VaR on a date, from files."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from backstop.calendar import Calendar, add_months
from backstop.contracts.commands.margin_positions import PositionRow
from backstop.contracts.events.margin import VarCharge
from backstop.rulebooks.margin import MarginRules
from backstop.service import Refusal
from backstop_margin.accounting import account_for
from backstop_margin.holdings import Book, Holdings, positions_of
from backstop_margin.market import Market
from backstop_margin.model.history import History
from backstop_margin.model.simulation import scenario_starts
from backstop_margin.parameters import Parameters
from backstop_margin.securities import Identifier, Master
from backstop_margin.treatment import Treatment
from backstop_margin.valuation import Valuation
from backstop_margin.var_charge import Assessed, var_charge

_LONGEST_CLOSURE = timedelta(days=7)
_NO_FIGURE = ("stale_data", "too_little_history", "unknown_factor")


class Calculator:
    """A bad position is charged for as in a house. Market data that the model cannot use is refused.

    That is because it has no earlier charge to hold to, and whoever runs it can mend the files and ask again.
    """

    def __init__(
        self,
        history: History,
        as_of: date,
        book: Book,
        rules: MarginRules,
        parameters: Parameters,
        confidence: Decimal,
        master: Master | None = None,
    ) -> None:
        self._market = market = Market(history, as_of, rules, Calendar(), rules.stale_after_days.value)
        if market.curves.sound is None:
            raise Refusal(f"too little history: the first curve is of {history.days[0]}, after {as_of}")
        if stale := market.staleness("the last curve is", market.curves.latest):
            raise Refusal(stale.reason)
        self.history, self.as_of, self.last_curve = history, as_of, market.curves.sound
        self.rules, self.parameters, self.confidence = rules, parameters, confidence
        portfolios = (held for own in book.values() for held in own.values())
        self._valuation = Valuation(market, Identifier(master or {}), portfolios)
        self._starts = scenario_starts(history, as_of, rules.look_back_years.value, parameters.stress)
        self._used: set[str] = set()
        self._noted: set[str] = set()

    def var_charges(self, portfolios: dict[str, Holdings]) -> list[VarCharge]:
        return [assessed.var for assessed in self.assess(portfolios).values()]

    def assess(self, portfolios: dict[str, Holdings]) -> dict[str, Assessed]:
        """Each of a member's Margin Portfolios, which never offset one another."""
        assessed = {}
        for name, holdings in portfolios.items():
            found = assessed[name] = var_charge(holdings, self._valuation, self.parameters, self.confidence)
            general = [finding for finding in found.findings if not finding.security]
            if cause := next((finding for finding in general if finding.kind in _NO_FIGURE), None):
                reason = cause.reason.partition("; ")[0]
                raise Refusal(f"portfolio {name}: {reason}" if len(portfolios) > 1 else reason)
            self._noted.update(finding.reason for finding in general)
            self._used.update(found.dv01s)
        return assessed

    def treatments(self, rows: Sequence[PositionRow], holdings: Holdings, assessed: Assessed) -> list[Treatment]:
        """What became of each of these rows, which are among the holdings that were assessed."""
        return account_for(positions_of(rows), holdings, assessed.findings, self._valuation, self.parameters)

    def cautions(self) -> Iterator[str]:
        """What a reader should know about the data behind the figures calculated so far."""
        days, years = self.history.days, self.rules.look_back_years.value
        look_back = add_months(self.as_of, -12 * years)
        yield from sorted(self._noted)
        if days[0] > look_back + _LONGEST_CLOSURE:
            yield f"the curves start on {days[0]}, which is less than the {years} years that the model looks back"
        for earlier, later in pairwise(days):
            if later - earlier > _LONGEST_CLOSURE and later > look_back and later <= self.as_of:
                yield f"there is no curve between {earlier} and {later}"
        for factor in sorted(self._used):
            changes = self.history.changes(factor)
            if gaps := int((~changes.published[self._starts]).sum()):
                treatment = "filled from its neighbours" if changes.known[self._starts].all() else "left out"
                yield f"{factor} has gaps in {gaps:,} of {len(self._starts):,} scenarios, which are {treatment}"
