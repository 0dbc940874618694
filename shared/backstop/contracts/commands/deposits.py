"""What members must have, and do have, in the Clearing Fund."""

from typing import Self

from pydantic import Field, model_validator

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Amount, Day, Division, MemberId, Rows
from backstop.topology import MEMBERSHIP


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
