"""Taking back what margin was told by mistake, where sending the right figure would not replace it."""

from typing import Annotated

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.commands.margin_positions import MAIN_PORTFOLIO, PortfolioId
from backstop.contracts.fields import Day, Id, MemberId, PositiveAmount, Rows, Text
from backstop.topology import MARGIN

Reason = Annotated[Text, Field(description="Why, for the record")]


class RemoveMarketData(Command, type="margin.remove_market_data", owner=MARGIN):
    """Remove levels that were recorded under the wrong day or name: a day's, a factor's, or one factor's of one day."""

    day: Day | None = Field(default=None, description="The day of the levels; else every day")
    factor: Id | None = Field(default=None, description="The tenor or risk factor; else every one")
    reason: Reason


class RemoveSecurities(Command, type="margin.remove_securities", owner=MARGIN):
    """Remove securities from the security master, with all of their terms."""

    securities: Rows[Id] = Field(description="Their CUSIPs")
    reason: Reason


class RemovePortfolio(Command, type="margin.remove_portfolio", owner=MARGIN):
    """Remove a Margin Portfolio with its backtests. A member that is left with none is no longer calculated."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    reason: Reason


class RemoveBacktest(Command, type="margin.remove_backtest", owner=MARGIN):
    """Remove the result of a backtest, so that its day counts neither as covered nor as deficient."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    day: Day = Field(description="The day of the positions tested")
    intraday: bool = Field(default=False, description="It tested an intraday portfolio")
    reason: Reason


class CancelBlackout(Command, type="margin.cancel_blackout", owner=MARGIN):
    """Cancel a Blackout Period."""

    first_day: Day = Field(description="Its first day")
    reason: Reason


class CancelIntradayCall(Command, type="margin.cancel_call", owner=MARGIN, final=True):
    """Cancel today's calls of an Intraday Supplemental Fund Deposit, or a part of them."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    amount: PositiveAmount | None = Field(default=None, description="The part to cancel; else all")
    reason: Text = Field(description="Why, as the member will be told")
