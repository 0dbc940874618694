"""Calculating the Required Fund Deposit, and the charges in it."""

from typing import Annotated, Literal

from pydantic import Field

from backstop.contracts.base import Command, Contract
from backstop.contracts.commands.margin_parameters import Rate
from backstop.contracts.commands.margin_positions import MAIN_PORTFOLIO, PortfolioId
from backstop.contracts.fields import Amount, Day, MemberId, PositiveAmount, Rows, SignedAmount, Text
from backstop.topology import MARGIN

Charge = Annotated[
    Literal[
        "regular_backtesting_charge",
        "intraday_backtesting_charge",
        "blackout_adjustment",
        "blackout_charge",
        "holiday_charge",
        "excess_capital_premium",
    ],
    Field(description="The charge"),
]


class Calculate(Command, type="margin.calculate", owner=MARGIN):
    """Backtest, calculate the Required Fund Deposits for the next Business Day, and tell each member."""


class CheckIntraday(Command, type="margin.check_intraday", owner=MARGIN):
    """Call an Intraday Supplemental Fund Deposit wherever the VaR Charge has outgrown what today's deposit covers."""

    threshold: Amount = Field(default=0, description="The least rise that is called")
    threshold_rate: Rate | None = Field(default=None, description="The least rise, as a part of what is covered")


class CallIntraday(Command, type="margin.call_intraday", owner=MARGIN, final=True):
    """Call an Intraday Supplemental Fund Deposit of a given amount."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    amount: PositiveAmount = Field(description="The further deposit")
    reason: Text = Field(description="Why, as the member will be told")


class ChargesRow(Contract):
    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    cross_margining_reduction: Amount = Field(default=0, description="The reduction, for today's calculation only")
    gcf_premium_charge: Amount = Field(default=0, description="The GCF Premium Charge")
    gcf_repo_event_premium: Amount = Field(default=0, description="The GCF Repo Event Premium")
    early_unwind_intraday_charge: Amount = Field(default=0, description="The Early Unwind Intraday Charge")
    gcf_mbs_collateral: SignedAmount = Field(
        default=0, description="Mortgage-backed GCF collateral pledged, less that received"
    )
    holiday_charge: Amount = Field(default=0, description="Charged on the Business Day before a Holiday")
    special_charge: Amount = Field(default=0, description="The special charge")


class RecordCharges(Command, type="margin.record_charges", owner=MARGIN):
    """Record the amounts for which the rules give no formula. A row replaces all of its portfolio's."""

    rows: Rows[ChargesRow] = Field(description="One Margin Portfolio's amounts")


class BacktestRow(Contract):
    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    date: Day = Field(description="The day of the positions tested")
    deficiency: Amount = Field(description="The loss beyond the margin; 0 for a day that was covered")
    intraday: bool = Field(default=False, description="It tests an intraday portfolio")
    blackout: bool = Field(default=False, description="It is attributable to Blackout Period exposure")


class RecordBacktests(Command, type="margin.record_backtests", owner=MARGIN):
    """Record backtests made elsewhere, or attribute a deficiency to a Blackout Period. A row replaces that day's."""

    rows: Rows[BacktestRow] = Field(description="One day's result")


class AdjustCharge(Command, type="margin.adjust_charge", owner=MARGIN):
    """Put an amount in place of a calculated charge, or waive it."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    charge: Charge
    amount: SignedAmount = Field(description="The amount to use, before any staged weight; 0 waives the charge")
    reason: Text = Field(description="Why, as the member will be told")
    until: Day | None = Field(default=None, description="The last day whose deposit it changes; else until restored")


class RestoreCharge(Command, type="margin.restore_charge", owner=MARGIN):
    """Go back to calculating a charge that was adjusted or waived."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    charge: Charge
    reason: Text = Field(description="Why, as the member will be told")
