"""What margin publishes about each member's Required Fund Deposit."""

from datetime import date
from typing import Literal

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import MARGIN


class VarCharge(Contract):
    """`amount` is the greatest of `volatility`, `minimum_margin` and `floor`, plus `haircuts`, and at least `held`.

    `proxy` is the part of the volatility that the Margin Proxy gave, and `fallback` the part of the haircuts that is
    for what could not be modelled and has no haircut of its own. `held` is the last VaR Charge, if data is doubtful.
    """

    amount: Money
    method: Literal["model", "margin_proxy"]
    volatility: Money
    floor: Money
    haircuts: Money
    confidence: Number
    scenarios: int
    minimum_margin: Money = 0
    proxy: Money = 0
    fallback: Money = 0
    held: Money = 0

    @property
    def calculated(self) -> int:
        """The amount before it is held."""
        return max(self.volatility, self.minimum_margin, self.floor) + self.haircuts


DoubtKind = Literal[
    "doubtful_curve",
    "late_curve",
    "filled_tenor",
    "stale_data",
    "too_little_history",
    "unknown_factor",
    "old_sensitivities",
    "stale_positions",
    "unknown_security",
    "check_digit",
    "conflicting_terms",
    "missing_terms",
    "not_modelled",
    "missing_rate",
    "matured",
    "settlement",
    "capital",
]


class Doubt(Contract):
    """Something wrong with the data, and what was done about it. One that `holds` keeps a charge from falling.

    `rows` gives the row in which each unknown security was sent.
    """

    portfolio: str | None
    kind: DoubtKind
    securities: list[str]
    rows: dict[str, int]
    holds: bool
    reason: str

    def __str__(self) -> str:
        named = [f"{name} (row {self.rows[name]})" if name in self.rows else name for name in self.securities[:10]]
        more = f" and {len(self.securities) - 10:,} more" if len(self.securities) > 10 else ""
        return f"{', '.join(named)}{more}: {self.reason}" if named else self.reason


class Coverage(Contract):
    """The trailing backtests that count towards a Backtesting Charge."""

    days: int
    deficiencies: int


class PortfolioAmount(Contract):
    """`unadjusted` is the Unadjusted GSD Margin Portfolio Amount. The blackout figures are already weighted."""

    portfolio: str
    var_charge: VarCharge
    cross_margining_reduction: Money
    gcf_premium_charge: Money
    gcf_repo_event_premium: Money
    early_unwind_intraday_charge: Money
    blackout_adjustment: Money
    blackout_charge: Money
    regular_backtesting_charge: Money
    intraday_backtesting_charge: Money
    holiday_charge: Money
    unadjusted: Money
    special_charge: Money
    regular_coverage: Coverage
    intraday_coverage: Coverage


class Adjustment(Contract):
    """An operator's amount in place of a calculated charge. The Excess Capital Premium has no portfolio."""

    portfolio: str | None
    charge: str
    amount: Money
    reason: str
    until: date | None


class Movement(Contract):
    """`positions`, `market` and `charges` add up to the change from `previous`, the deposit calculated on `since`."""

    since: date
    previous: Money
    positions: Money
    market: Money
    charges: Money


class RequiredFundDeposit(Contract):
    """`required` is `unadjusted`, `minimum_top_up` and `excluded`: the special charges and the premium."""

    member: str
    division: str
    effective_on: date
    last_curve: date | None
    required: Money
    excluded: Money
    var_charge: Money
    unadjusted: Money
    minimum_top_up: Money
    special_charges: Money
    capital: Money
    excess_capital_ratio: Number
    excess_capital_premium: Money
    portfolios: list[PortfolioAmount]
    adjustments: list[Adjustment]
    movement: Movement | None
    doubts: list[Doubt] = []


class MemberCalculated(RequiredFundDeposit, Event, type="margin.member_calculated", publisher=MARGIN):
    pass


class CalculationRefused(Event, type="margin.calculation_refused", publisher=MARGIN):
    """Only houses stored in format 1 have it. A deposit with `doubts` is calculated in its place."""

    member: str
    intraday: bool
    causes: list[str]


class IntradayDepositCalled(Event, type="margin.intraday_called", publisher=MARGIN):
    member: str
    portfolio: str
    amount: Money
    reason: str
    doubts: list[Doubt] = []


class IntradayCallCancelled(Event, type="margin.intraday_call_cancelled", publisher=MARGIN):
    """`remaining` is what stands of the day's calls."""

    member: str
    portfolio: str
    amount: Money
    remaining: Money
    reason: str


class ChargeAdjusted(Adjustment, Event, type="margin.charge_adjusted", publisher=MARGIN):
    member: str


class ChargeRestored(Event, type="margin.charge_restored", publisher=MARGIN):
    member: str
    portfolio: str | None
    charge: str
    reason: str
