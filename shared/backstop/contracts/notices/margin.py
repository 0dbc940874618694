"""Notices about the Required Fund Deposit."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.events.margin import Adjustment, Doubt, RequiredFundDeposit
from backstop.contracts.fields import Money


class RequiredFundDepositNotice(RequiredFundDeposit, Notice, type="margin.required_fund_deposit"):
    """A member's deposit for the next Business Day, its components, and what moved since the day before."""


class CalculationRefusedNotice(Notice, type="margin.calculation_refused"):
    """A member's margin could not be calculated. Its last deposit stands. Only houses of format 1 issued it."""

    member: str
    intraday: bool
    causes: list[str]


class IntradayCallNotice(Notice, type="margin.intraday_call"):
    """An Intraday Supplemental Fund Deposit is called."""

    member: str
    portfolio: str
    amount: Money
    due_on: date
    reason: str
    doubts: list[Doubt] = []


class IntradayCallCancelledNotice(Notice, type="margin.intraday_call_cancelled"):
    """Today's intraday calls are cancelled, but for what is `remaining`."""

    member: str
    portfolio: str
    amount: Money
    remaining: Money
    reason: str


class ChargeAdjustedNotice(Adjustment, Notice, type="margin.charge_adjusted"):
    """The corporation has adjusted or waived a charge."""

    member: str


class ChargeRestoredNotice(Notice, type="margin.charge_restored"):
    """A charge that was adjusted or waived is calculated again."""

    member: str
    portfolio: str | None
    charge: str
    reason: str
