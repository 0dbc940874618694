"""The security master, which lets a position be a CUSIP and a par amount."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Day, Id, Number, Rows
from backstop.cusips import check_digit_fault
from backstop.topology import MARGIN

SecurityKind = Literal["bill", "note", "bond", "agency", "mbs", "tips", "frn", "strips", "cmbs"]
Product = Literal["treasury", "agency", "mbs"]

MORTGAGES = ("mbs", "cmbs")


def product_of(kind: SecurityKind) -> Product:
    return "mbs" if kind in MORTGAGES else "agency" if kind == "agency" else "treasury"


def _coupon(rate: Decimal) -> Decimal:
    if not 0 <= rate < Decimal("0.25"):
        raise ValueError(f"{rate} is not a coupon rate: write 4.25% as 0.0425")
    return rate


def _index_ratio(ratio: Decimal) -> Decimal:
    if not Decimal("0.5") <= ratio < 10:
        raise ValueError(f"{ratio} is not an index ratio: write a principal that has grown by 25% as 1.25")
    return ratio


def _index_spread(rate: Decimal) -> Decimal:
    if abs(rate) >= Decimal("0.02"):
        raise ValueError(f"{rate} is not a floating-rate note's spread: write 0.15% as 0.0015")
    return rate


def _checked_cusip(security: str) -> str:
    if fault := check_digit_fault(security):
        raise ValueError(f"{security}: {fault}")
    return security


Coupon = Annotated[Number, AfterValidator(_coupon)]
IndexRatio = Annotated[Number, AfterValidator(_index_ratio)]
IndexSpread = Annotated[Number, AfterValidator(_index_spread)]

COUPON = "The yearly rate, as 0.0425; of a floating-rate note, the rate now"
INDEX_RATIO = "TIPS: the principal as adjusted for inflation, over par"
INDEX_SPREAD = "Floating-rate notes: what it pays above the 13-week bill, as 0.0015"
SPREAD = "A risk factor that moves its yield, besides the curve"
HAIRCUT_CLASS = "Takes it out of the model, for this class's haircut"


def check_terms(
    kind: SecurityKind, coupon: Decimal | None, index_ratio: Decimal | None, index_spread: Decimal | None
) -> None:
    """A term that its kind does not have would be ignored, so one of the two is a mistake."""
    if coupon and kind in ("bill", "strips"):
        raise ValueError("a bill has no coupon" if kind == "bill" else "STRIPS have no coupon")
    if index_ratio is not None and kind != "tips":
        raise ValueError(f"only tips have an index_ratio, and this is of the kind {kind}")
    if index_spread is not None and kind != "frn":
        raise ValueError(f"only an frn has an index_spread, and this is of the kind {kind}")


class SecurityRow(Contract):
    security: Annotated[Id, AfterValidator(_checked_cusip)] = Field(description="Its CUSIP, or any other identifier")
    kind: SecurityKind = Field(description="The kind of security")
    coupon: Coupon | None = Field(default=None, description=COUPON)
    maturity: Day | None = Field(default=None, description="The day on which it is repaid")
    index_ratio: IndexRatio | None = Field(default=None, description=INDEX_RATIO)
    index_spread: IndexSpread | None = Field(default=None, description=INDEX_SPREAD)
    spread: Id | None = Field(default=None, description=SPREAD)
    haircut_class: Id | None = Field(default=None, description=HAIRCUT_CLASS)

    @model_validator(mode="after")
    def _has_its_terms(self) -> Self:
        if self.maturity is None and self.kind not in MORTGAGES:
            raise ValueError("maturity is required")
        check_terms(self.kind, self.coupon, self.index_ratio, self.index_spread)
        return self


class RecordSecurities(Command, type="margin.record_securities", owner=MARGIN):
    """Add to the security master, or correct it. A term that a row leaves out stays as it was."""

    rows: Rows[SecurityRow] = Field(description="One security's terms")
