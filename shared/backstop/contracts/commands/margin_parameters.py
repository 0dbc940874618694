"""The figures that GSD Rules 1 and 4 leave the corporation to designate."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.commands.margin_positions import Product
from backstop.contracts.fields import Amount, Day, Id, MemberId, Number, Rows, SignedAmount
from backstop.topology import MARGIN


def _rate(rate: Decimal) -> Decimal:
    if not 0 <= rate <= 1:
        raise ValueError(f"{rate} is not a rate from 0 to 1: write 2.5% as 0.025")
    return rate


def _confidence(level: Decimal) -> Decimal:
    if not Decimal("0.5") <= level < 1:
        raise ValueError(f"{level} is not a confidence level from 0.5 to under 1: write 99.5% as 0.995")
    return level


Rate = Annotated[Number, AfterValidator(_rate)]
Confidence = Annotated[Number, AfterValidator(_confidence)]


class SetModel(Command, type="margin.set_model", owner=MARGIN):
    """Set the VaR model's options. One that is left out goes back to its default."""

    stress_start: Day | None = Field(default=None, description="The first day of a stress period to add")
    stress_end: Day | None = Field(default=None, description="Its last day")
    stale_after_days: Annotated[int, Field(ge=0, le=250)] | None = Field(
        default=None, description="Business Days without data after which the Margin Proxy applies; else 5"
    )
    minimum_margin: bool = Field(
        default=False, description="The VaR Charge is at least a volatility-filtered historical simulation"
    )

    @model_validator(mode="after")
    def _stress_period_has_both_ends(self) -> Self:
        if (self.stress_start is None) != (self.stress_end is None):
            raise ValueError("a stress period needs both its start and its end")
        if self.stress_start and self.stress_end and self.stress_end <= self.stress_start:
            raise ValueError("the stress period must end after it starts")
        return self


class GroupRow(Contract):
    product: Product = Field(description="The product")
    up_to_years: Annotated[int, Field(ge=1, le=100)] | None = Field(
        default=None, description="The longest remaining maturity in the group; else no limit"
    )
    minimum_volatility: Rate | None = Field(
        default=None, description="Treasuries and agencies: the benchmark index's historical minimum volatility"
    )
    floor_fraction: Rate | None = Field(default=None, description="The part of that which is the floor; else 0.10")
    floor_rate: Rate | None = Field(default=None, description="Mortgage-backed securities: the floor; else 0.0005")
    proxy_rate: Rate | None = Field(default=None, description="The index price move that the Margin Proxy covers")

    @model_validator(mode="after")
    def _floor_suits_the_product(self) -> Self:
        if self.product == "mbs" and (self.minimum_volatility is not None or self.floor_fraction is not None):
            raise ValueError("mbs take a fixed floor_rate, and no minimum_volatility or floor_fraction")
        if self.product != "mbs" and (not self.minimum_volatility or self.floor_rate is not None):
            raise ValueError(f"{self.product} takes a minimum_volatility above zero, and no floor_rate")
        return self


class SetGroups(Command, type="margin.set_groups", owner=MARGIN):
    """Set the VaR Floor and Margin Proxy rates by product and remaining maturity. They replace all earlier groups."""

    rows: Rows[GroupRow] = Field(description="One product and maturity group")


class HaircutRow(Contract):
    haircut_class: Id = Field(description="A class of securities or repos that resists modelling")
    rate: Rate = Field(description="The part of its gross market value that is charged")


class SetHaircuts(Command, type="margin.set_haircuts", owner=MARGIN):
    """Set haircut rates. They replace all earlier ones."""

    rows: Rows[HaircutRow] = Field(description="One class")


class CapitalRow(Contract):
    member: MemberId
    capital: SignedAmount = Field(description="Its Net Capital, net assets or equity capital")


class RecordMemberCapital(Command, type="margin.record_capital", owner=MARGIN):
    """Record Netting Member Capital. Each figure stands until the member's next."""

    rows: Rows[CapitalRow] = Field(description="One member's capital")


class TermsRow(Contract):
    member: MemberId
    confidence: Confidence | None = Field(default=None, description="Its VaR confidence level; else 0.99")
    minimum: Amount = Field(default=0, description="The least deposit that the corporation requires of it")
    broker_accounts: bool = Field(default=False, description="It maintains Broker Accounts")


class SetMemberTerms(Command, type="margin.set_member_terms", owner=MARGIN):
    """Set confidence levels and minimums. A row replaces all of the member's terms."""

    rows: Rows[TermsRow] = Field(description="One member's terms")


class DeclareBlackout(Command, type="margin.declare_blackout", owner=MARGIN):
    """Declare a monthly Blackout Period. It replaces any that it overlaps, as when Pool Factors come early."""

    first_day: Day = Field(description="Its first day")
    last_day: Day = Field(description="Its last day before the Pool Factors are updated")
    pay_down_rate: Rate = Field(description="The projected average pay-down rate")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_day < self.first_day:
            raise ValueError("last_day is before first_day")
        return self
