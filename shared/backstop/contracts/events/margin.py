"""What margin publishes about each member's Required Fund Deposit."""

from datetime import date
from typing import Literal

from backstop.contracts.base import Contract, Event
from backstop.contracts.fields import Money, Number
from backstop.topology import MARGIN


class VarCharge(Contract):
    """`amount` is the greater of `volatility` and `floor`, plus `haircuts`. `method` gave the volatility."""

    amount: Money
    method: Literal["model", "margin_proxy"]
    volatility: Money
    floor: Money
    haircuts: Money
    confidence: Number
    scenarios: int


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


class MemberCalculated(RequiredFundDeposit, Event, type="margin.member_calculated", publisher=MARGIN):
    pass


class CalculationRefused(Event, type="margin.calculation_refused", publisher=MARGIN):
    member: str
    intraday: bool
    causes: list[str]


class IntradayDepositCalled(Event, type="margin.intraday_called", publisher=MARGIN):
    member: str
    portfolio: str
    amount: Money
    reason: str


class ChargeAdjusted(Adjustment, Event, type="margin.charge_adjusted", publisher=MARGIN):
    member: str


class ChargeRestored(Event, type="margin.charge_restored", publisher=MARGIN):
    member: str
    portfolio: str | None
    charge: str
    reason: str
