"""Margin's private events."""

from datetime import date
from decimal import Decimal

from backstop.contracts.base import Contract, Event
from backstop.contracts.commands.margin import BacktestRow, ChargesRow
from backstop.contracts.commands.margin_parameters import GroupRow, TermsRow
from backstop.contracts.commands.margin_positions import SensitivityRow
from backstop.contracts.commands.margin_securities import SecurityRow
from backstop.contracts.fields import Money, Number
from backstop.risk_factors import Dv01s, Levels
from backstop_margin.holdings import Position


class LevelsRecorded(Event, type="margin.levels_recorded"):
    levels: Levels


class PositionsRecorded(Event, type="margin.positions_recorded"):
    member: str
    portfolio: str
    positions: list[Position]


class PositionsChanged(Event, type="margin.positions_changed"):
    """A whole book, as its difference from the last. `replaced` has every row of each security that it names."""

    member: str
    portfolio: str
    replaced: list[Position]
    resized: dict[str, Money]
    closed: list[str]
    unknown_rows: dict[str, int]


class SecuritiesRecorded(Event, type="margin.securities_recorded"):
    rows: list[SecurityRow]


class SensitivitiesRecorded(Event, type="margin.sensitivities_recorded"):
    member: str
    portfolio: str
    rows: list[SensitivityRow]


class PortfolioDefined(Event, type="margin.portfolio_defined"):
    member: str
    portfolio: str
    affiliates: list[str]


class ChargesRecorded(Event, type="margin.charges_recorded"):
    rows: list[ChargesRow]


class CapitalRecorded(Event, type="margin.capital_recorded"):
    capital: dict[str, Money]


class TermsSet(Event, type="margin.terms_set"):
    rows: list[TermsRow]


class ModelSet(Event, type="margin.model_set"):
    stress: tuple[date, date] | None
    stale_after_days: int | None
    minimum_margin: bool = False


class GroupsSet(Event, type="margin.groups_set"):
    groups: list[GroupRow]


class HaircutsSet(Event, type="margin.haircuts_set"):
    haircuts: dict[str, Number]


class BlackoutDeclared(Event, type="margin.blackout_declared"):
    first_day: date
    last_day: date
    pay_down_rate: Decimal


class OpenBacktest(Contract):
    """A portfolio's risk on a day and the margin held against it, until the market shows what it lost."""

    member: str
    portfolio: str
    day: date
    intraday: bool
    dv01s: Dv01s
    margin: Money


class BacktestsOpened(Event, type="margin.backtests_opened"):
    tests: list[OpenBacktest]


class BacktestsClosed(Event, type="margin.backtests_closed"):
    rows: list[BacktestRow]


class LevelsRemoved(Event, type="margin.levels_removed"):
    """With no `day`, every level of the factors."""

    factors: list[str]
    day: date | None
    reason: str


class SecuritiesRemoved(Event, type="margin.securities_removed"):
    securities: list[str]
    reason: str


class PortfolioRemoved(Event, type="margin.portfolio_removed"):
    member: str
    portfolio: str
    reason: str


class BacktestRemoved(Event, type="margin.backtest_removed"):
    member: str
    portfolio: str
    day: date
    intraday: bool
    reason: str


class BlackoutCancelled(Event, type="margin.blackout_cancelled"):
    first_day: date
    reason: str
