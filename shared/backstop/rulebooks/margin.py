"""The numbers of the Required Fund Deposit."""

from datetime import date
from decimal import Decimal

from backstop.contracts.base import Contract
from backstop.contracts.fields import Money, Number
from backstop.rulebooks.cited import Cited


class BlackoutStage(Contract):
    """The weights from `since`, or from the beginning if it has none."""

    since: date | None = None
    adjustment: Number
    charge: Number


class BrokerMinimum(Contract):
    amount: Money
    kinds: list[str]


class FallbackHaircut(Contract):
    """For what has neither a model nor a rate: a move in yields, for each year to maturity, up to `most`."""

    yield_move: Number
    most: Number


class MarginRules(Contract):
    division: str
    confidence: Cited[Number]
    liquidation_days: Cited[int]
    look_back_years: Cited[int]
    stale_after_days: Cited[int]
    least_floor_fraction: Cited[Number]
    least_mbs_floor_rate: Cited[Number]
    coverage_target: Cited[Number]
    backtest_months: Cited[int]
    backtesting_charge_rank: Cited[int]
    blackout_deficiencies: Cited[int]
    blackout_stages: Cited[list[BlackoutStage]]
    broker_minimum: Cited[BrokerMinimum]
    excess_capital_ratio_places: Cited[int]
    excess_capital_ratio_limit: Cited[Number]
    fallback_haircut: Cited[FallbackHaircut] = Cited[FallbackHaircut](
        value=FallbackHaircut(yield_move=Decimal("0.005"), most=Decimal("0.10")),
        cite="Reading of GSD Rule 4 §1b: a haircut method (SR-FICC-2018-001)",
    )
