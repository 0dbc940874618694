"""Margin's private events."""

from datetime import date
from decimal import Decimal

from backstop.contracts.base import Contract, Event
from backstop.contracts.commands.margin import BacktestRow, ChargesRow
from backstop.contracts.commands.margin_parameters import GroupRow, TermsRow
from backstop.contracts.commands.margin_positions import SensitivityRow
from backstop.contracts.fields import Money, Number
from backstop.risk_factors import Dv01s, Levels
from backstop_margin.holdings import Position


class LevelsRecorded(Event, type="margin.levels_recorded"):
    levels: Levels


class PositionsRecorded(Event, type="margin.positions_recorded"):
    member: str
    portfolio: str
    positions: list[Position]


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
