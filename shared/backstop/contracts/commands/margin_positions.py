"""What members hold, and the market in which it is valued."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Day, Id, MemberId, Number, Rows, SignedAmount
from backstop.topology import MARGIN

MAIN_PORTFOLIO = "main"

PortfolioId = Annotated[Id, Field(description="The member's Margin Portfolio; else main")]
Product = Literal["treasury", "agency", "mbs"]


def checked_percent(level: Decimal) -> Decimal:
    if abs(level) >= 100:
        raise ValueError(f"{level} is not a yield or spread in percent: write 4.25% as 4.25")
    return level


def _coupon(rate: Decimal) -> Decimal:
    if not 0 <= rate < Decimal("0.25"):
        raise ValueError(f"{rate} is not a coupon rate: write 4.25% as 0.0425")
    return rate


class LevelRow(Contract):
    date: Day = Field(description="The day of the quotation")
    factor: Id = Field(description="A tenor of the Treasury par yield curve (10 Yr), or another risk factor's name")
    percent: Annotated[Number, AfterValidator(checked_percent)] = Field(description="The yield or spread, in percent")


class RecordMarketData(Command, type="margin.record_market_data", owner=MARGIN):
    """Record yields and spreads. A file may be the Treasury's as published. A later level corrects an earlier one."""

    rows: Rows[LevelRow] = Field(description="One level of one risk factor")


class PositionRow(Contract):
    """With `par` it is priced from its terms. With `market_value` its risk is in sensitivities, or a haircut."""

    member: MemberId
    portfolio: PortfolioId = MAIN_PORTFOLIO
    security: Id = Field(description="Any identifier. Rows of one security are netted")
    kind: Literal["bill", "note", "bond", "agency", "mbs"] = Field(description="The kind of security")
    par: SignedAmount | None = Field(default=None, description="The face amount, negative when short")
    coupon: Annotated[Number, AfterValidator(_coupon)] | None = Field(
        default=None, description="The yearly rate, paid half-yearly: 0.0425"
    )
    maturity: Day | None = Field(default=None, description="The day on which it is repaid")
    spread: Id | None = Field(default=None, description="A risk factor that moves its yield, besides the curve")
    market_value: SignedAmount | None = Field(default=None, description="In place of par, negative when short")
    haircut_class: Id | None = Field(default=None, description="Takes it out of the model, for this class's haircut")

    @property
    def product(self) -> Product:
        return self.kind if self.kind in ("agency", "mbs") else "treasury"

    @model_validator(mode="after")
    def _has_its_terms(self) -> Self:
        if (self.par is None) == (self.market_value is None):
            raise ValueError("give either par, to price it from its terms, or market_value")
        if self.maturity is None and (self.par is not None or (self.kind != "mbs" and not self.haircut_class)):
            raise ValueError("maturity is required" if self.kind != "mbs" else "give an mbs by its market_value")
        if self.par is None:
            if self.spread is not None:
                raise ValueError("spread needs par: with market_value, send the spread risk as a sensitivity")
        elif self.kind == "mbs":
            raise ValueError("give an mbs by its market_value")
        elif self.kind == "bill" and self.coupon:
            raise ValueError("a bill has no coupon")
        elif self.kind != "bill" and self.coupon is None:
            raise ValueError("coupon is required: write 0 if it pays none")
        return self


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
