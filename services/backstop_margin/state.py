"""What margin knows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from backstop.calendar import add_months
from backstop.contracts.commands.margin import BacktestRow, ChargesRow
from backstop.contracts.commands.margin_parameters import TermsRow
from backstop.contracts.commands.margin_securities import SecurityRow
from backstop.contracts.events.margin import Adjustment, IntradayDepositCalled, MemberCalculated, VarCharge
from backstop.money import Cents
from backstop.risk_factors import Levels
from backstop.rulebooks.margin import MarginRules
from backstop.service import HouseState, Refusal, refuse_strangers, some_of
from backstop_margin.events import BlackoutDeclared, OpenBacktest
from backstop_margin.holdings import Holdings
from backstop_margin.parameters import Parameters


@dataclass
class Portfolio:
    """A Margin Portfolio. `revision` counts the changes to its holdings.

    Positions and their sensitivities may be sent in either order. `unpaired` is the one that came last, until the
    other follows or a calculation is made.
    """

    charges: ChargesRow
    charges_on: date = date.min
    holdings: Holdings = field(default_factory=Holdings)
    revision: int = 0
    unpaired: Literal["positions", "sensitivities"] | None = None
    unknown_rows: dict[str, int] = field(default_factory=dict)
    affiliates: list[str] = field(default_factory=list)
    open_backtests: list[OpenBacktest] = field(default_factory=list)
    regular_backtests: dict[date, BacktestRow] = field(default_factory=dict)
    intraday_backtests: dict[date, BacktestRow] = field(default_factory=dict)

    def backtests(self, intraday: bool) -> dict[date, BacktestRow]:
        return self.intraday_backtests if intraday else self.regular_backtests


@dataclass
class Calculation:
    """A day's deposit, with what is needed to tell later why it moved."""

    day: date
    deposit: MemberCalculated
    parameters: Parameters
    revisions: dict[str, int]

    def var_charge(self, portfolio: str) -> VarCharge | None:
        return next((amount.var_charge for amount in self.deposit.portfolios if amount.portfolio == portfolio), None)


@dataclass
class Member:
    """`calculations` holds the last two days', and `calls` the intraday calls of the day `called_on`."""

    kind: str
    since: date
    ends_on: date | None = None
    defaulted: bool = False
    capital: Cents | None = None
    terms: TermsRow | None = None
    portfolios: dict[str, Portfolio] = field(default_factory=dict)
    adjustments: list[Adjustment] = field(default_factory=list)
    calculations: list[Calculation] = field(default_factory=list)
    refusal: list[str] = field(default_factory=list)
    called_on: date = date.min
    calls: list[IntradayDepositCalled] = field(default_factory=list)

    def is_active_on(self, day: date) -> bool:
        return not self.defaulted and self.since <= day < (self.ends_on or date.max)

    def calculation_before(self, day: date) -> Calculation | None:
        return next((earlier for earlier in reversed(self.calculations) if earlier.day < day), None)

    def called(self, day: date, portfolio: str) -> Cents:
        return sum(call.amount for call in self.calls if self.called_on == day and call.portfolio == portfolio)


@dataclass
class State(HouseState):
    members: dict[str, Member] = field(default_factory=dict)
    levels: Levels = field(default_factory=dict)
    securities: dict[str, SecurityRow] = field(default_factory=dict)
    parameters: Parameters = field(default_factory=Parameters)
    stale_after_days: int | None = None
    blackouts: list[BlackoutDeclared] = field(default_factory=list)

    @property
    def rules(self) -> MarginRules:
        if self.rulebook.margin is None:
            raise Refusal(f"{self.rulebook.corporation} margin is not calculated here: send deposits.record instead")
        return self.rulebook.margin

    @property
    def backtests_after(self) -> date:
        """Trailing coverage counts the backtests of the days after this one."""
        return add_months(self.today, -self.rules.backtest_months.value)

    def check_members(self, members: Iterable[str]) -> None:
        refuse_strangers(members, self.members, self.rules.division)

    def check_portfolio(self, member: str, portfolio: str) -> None:
        self.check_members([member])
        if portfolio not in (held := self.members[member].portfolios):
            raise Refusal(f"{member} has no Margin Portfolio {portfolio}: it has {some_of(sorted(held)) or 'none'}")

    def check_business_day(self) -> None:
        if not self.calendar.is_business_day(self.today):
            raise Refusal(f"{self.today} is not a Business Day")

    def margined_on(self, day: date) -> dict[str, Member]:
        """A member with no portfolio here is left alone, since its deposits may be recorded from elsewhere."""
        return {name: m for name, m in sorted(self.members.items()) if m.portfolios and m.is_active_on(day)}

    def confidence(self, member: str, portfolio: Portfolio) -> Decimal:
        """The highest level of the member and its Permitted Margin Affiliates (GSD Rule 4 §1b)."""
        terms = (self.members[name].terms for name in (member, *portfolio.affiliates))
        return max([self.rules.confidence.value, *(own.confidence for own in terms if own and own.confidence)])
