"""What members must have, and do have, in the Clearing Fund."""

from typing import Literal, Self

from pydantic import Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Amount, Day, Division, Form, MemberId, PositiveAmount, Rows, SpecialServiceName
from backstop.topology import ALLOCATION, CONTRIBUTION, MEMBERSHIP


class DepositRow(Contract):
    member: MemberId
    date: Day | None = Field(default=None, description="The day from which it stands; else today")
    required: Amount = Field(description="The Required Fund Deposit")
    excluded: Amount = Field(default=0, description="The part of it that is special charges and premiums")

    @model_validator(mode="after")
    def _excluded_is_a_part(self) -> Self:
        if self.excluded > self.required:
            raise ValueError("excluded is a part of required, and cannot be more")
        return self


class RecordDeposits(Command, type="deposits.record", owner=MEMBERSHIP):
    """Record Required Fund Deposits. Each stands until the member's next."""

    division: Division
    rows: Rows[DepositRow]


class CollateralRow(Contract):
    member: MemberId
    cash: Amount = Field(default=0, description="Cash on deposit")
    securities: Amount = Field(default=0, description="The value of pledged securities")
    letters_of_credit: Amount = Field(default=0, description="The value of Eligible Letters of Credit")


class RecordCollateral(Command, type="collateral.record", owner=MEMBERSHIP):
    """Record Actual Deposits. A row replaces all that the member had on deposit."""

    division: Division
    rows: Rows[CollateralRow]


class SpecialDepositRow(Contract):
    member: MemberId
    amount: Amount = Field(description="The deposit")


class RecordSpecialDeposits(Command, type="special_deposits.record", owner=MEMBERSHIP):
    """Record NSCC deposits that stay out of the Average RFD. A row replaces the member's of that form."""

    form: Literal["mutual_fund", "insurance", "supplemental_liquidity"] = Field(description="Which deposit")
    rows: Rows[SpecialDepositRow]
    division: Division = "NSCC"


class AddToDeposit(Command, type="deposit.add", owner=MEMBERSHIP):
    """Add to a member's Actual Deposit, as when it meets a call to replenish."""

    member: MemberId
    division: Division
    amount: PositiveAmount = Field(description="The value added")
    form: Literal["cash", "securities", "letters_of_credit", "mutual_fund", "insurance"] = Field(
        default="cash", description="The form of deposit"
    )


class ReviewMember(Command, type="member.review", owner=MEMBERSHIP):
    """Set or lift the grounds for withholding a member's excess deposit. One left out stays as it is."""

    member: MemberId
    division: Division
    watch_list: bool | None = Field(default=None, description="It is on the Watch List")
    expected_activity: bool | None = Field(default=None, description="Its activity is expected to differ materially")


class RequestExcess(Command, type="excess_deposit.request", owner=MEMBERSHIP, gathers=True):
    """Return an Excess Clearing Fund Deposit, as far as nothing calls for withholding it."""

    member: MemberId
    division: Division
    amount: PositiveAmount = Field(description="The amount asked for")
    form: Form = "cash"
    waive: bool = Field(default=False, description="The corporation chooses to withhold nothing")


class SubstituteSecurities(Command, type="securities.substitute", owner=MEMBERSHIP, gathers=True):
    """Release pledged securities against cash or other securities."""

    member: MemberId
    division: Division
    released: PositiveAmount = Field(description="The value of the securities taken out of pledge")
    cash: Amount = Field(default=0, description="Cash put in their place")
    securities: Amount = Field(default=0, description="The value of securities put in their place")


class ApplyDeposit(
    Command, type="deposit.apply", owner=MEMBERSHIP, also=(CONTRIBUTION, ALLOCATION), gathers=True, final=True
):
    """Apply a member's deposit to its overdue notices. A defaulter's goes first to its own loss, which is restated."""

    member: MemberId
    division: Division
    amount: PositiveAmount | None = Field(default=None, description="How much; else as much as is owed")


class ConfirmSettled(Command, type="member.confirm_settled", owner=MEMBERSHIP, gathers=True):
    """Confirm that a former member's trades have all settled. This starts the time to return its deposit."""

    member: MemberId
    division: Division
    service: SpecialServiceName | None = Field(default=None, description="The one NSCC service that it has left")
    dtc_sponsored_account: bool = Field(default=False, description="It has a Sponsored Account at DTC")


class ReturnDeposit(Command, type="deposit.return", owner=MEMBERSHIP, gathers=True, final=True):
    """Record the return of a former member's deposit."""

    member: MemberId
    division: Division
    form: Form | None = Field(default=None, description="One form of it; else all")
