"""What members hold, and the market in which it is valued."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.commands import margin_securities as terms
from backstop.contracts.commands.margin_securities import Product as Product
from backstop.contracts.fields import Day, Id, MemberId, Number, PositiveAmount, Rows, SignedAmount
from backstop.cusips import is_like_a_cusip
from backstop.topology import MARGIN

MAIN_PORTFOLIO = "main"

PortfolioId = Annotated[Id, Field(description="The member's Margin Portfolio; else main")]


def checked_percent(level: Decimal) -> Decimal:
    if abs(level) >= 100:
        raise ValueError(f"{level} is not a yield or spread in percent: write 4.25% as 4.25")
    return level


class LevelRow(Contract):
    date: Day = Field(description="The day of the quotation")
    factor: Id = Field(description="A tenor of the Treasury par yield curve (10 Yr), or another risk factor's name")
    percent: Annotated[Number, AfterValidator(checked_percent)] = Field(description="The yield or spread, in percent")


class RecordMarketData(Command, type="margin.record_market_data", owner=MARGIN):
    """Record yields and spreads. A file may be the Treasury's as published. A later level corrects an earlier one."""

    rows: Rows[LevelRow] = Field(description="One level of one risk factor")


class PositionRow(Contract):
    """With `par` it is priced from its terms. With `market_value` its risk is in sensitivities, or a haircut.

    The security master supplies the terms that it leaves out.
    """

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    security: Id = Field(description="Its CUSIP, or any other identifier. Rows of one security are netted")
    kind: terms.SecurityKind | None = Field(default=None, description="The kind of security")
    par: SignedAmount | None = Field(default=None, description="The face amount, negative when short")
    coupon: terms.Coupon | None = Field(default=None, description=terms.COUPON)
    maturity: Day | None = Field(default=None, description="The day on which it is repaid")
    spread: Id | None = Field(default=None, description=terms.SPREAD)
    market_value: SignedAmount | None = Field(default=None, description="In place of par, negative when short")
    haircut_class: Id | None = Field(default=None, description=terms.HAIRCUT_CLASS)
    index_ratio: terms.IndexRatio | None = Field(default=None, description=terms.INDEX_RATIO)
    index_spread: terms.IndexSpread | None = Field(default=None, description=terms.INDEX_SPREAD)
    settlement_date: Day | None = Field(
        default=None, description="A leg of a repo: the day on which the member receives par, or delivers it if short"
    )
    repo_cash: PositiveAmount | None = Field(
        default=None, description="The cash that is paid for it on that day; else its market value"
    )
    file_row: int | None = Field(default=None, ge=1, description="The row by which a notice names it, if it is unknown")

    @property
    def product(self) -> Product | None:
        return self.kind and terms.product_of(self.kind)

    @model_validator(mode="after")
    def _has_its_terms(self) -> Self:
        if (self.par is None) == (self.market_value is None):
            raise ValueError("give either par, to price it from its terms, or market_value")
        if self.par is None and self.spread is not None:
            raise ValueError("spread needs par: with market_value, send the spread risk as a sensitivity")
        if self.repo_cash is not None and (self.settlement_date is None or self.par is None):
            raise ValueError("repo_cash needs par and settlement_date")
        if self.kind is None:
            return self
        if self.par is not None:
            terms.check_terms(self.kind, self.coupon, self.index_ratio, self.index_spread)
        if self.kind in terms.MORTGAGES:
            if self.par is not None and not is_like_a_cusip(self.security):
                raise ValueError("give an mbs by its market_value")
        elif (missing := self._missing_term()) and not is_like_a_cusip(self.security):
            raise ValueError(missing)
        return self

    def _missing_term(self) -> str | None:
        if self.maturity is None and (self.par is not None or not self.haircut_class):
            return "maturity is required"
        if self.coupon is None and self.par is not None and self.kind not in ("bill", "strips", "frn"):
            return "coupon is required: write 0 if it pays none"
        return None


class RecordPositions(Command, type="margin.record_positions", owner=MARGIN):
    """Record Net Unsettled Positions. They replace all the positions of each Margin Portfolio named."""

    rows: Rows[PositionRow] = Field(description="One position")


class SensitivityRow(Contract):
    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    tenor: Id = Field(description="A tenor (10 Yr), or another risk factor's name")
    dv01: Number = Field(description="Dollars lost when it rises one basis point: positive when long")


class RecordSensitivities(Command, type="margin.record_sensitivities", owner=MARGIN):
    """Record a vendor's sensitivities. They replace all those of each Margin Portfolio named."""

    rows: Rows[SensitivityRow] = Field(description="One sensitivity. Rows of one tenor are added")


class DefinePortfolio(Command, type="margin.define_portfolio", owner=MARGIN):
    """Say which Permitted Margin Affiliates have accounts in a Margin Portfolio."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    affiliates: list[Id] = Field(default=[], max_length=1000, description="The affiliates' member ids")


class ClearPortfolio(Command, type="margin.clear_portfolio", owner=MARGIN):
    """Record that a Margin Portfolio has no positions, sensitivities or recorded charges left."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
