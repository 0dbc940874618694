"""What the house's bank reports, and what operations do with a receipt that names no member."""

from typing import Annotated

from pydantic import Field

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Day, Division, Id, MemberId, PositiveAmount, Text
from backstop.topology import ALLOCATION

LONGEST_TEXT = 10_000

Item = Annotated[Id, Field(description="The suspense item's number, such as S-000001")]
Account = Annotated[Id, Field(description="An account number, IBAN, BIC or routing number")]


class References(Contract):
    """The ids by which a wire is known. The first that is given becomes its payment's reference."""

    uetr: Text | None = Field(default=None, description="Its unique end-to-end transaction reference")
    bank: Text | None = Field(default=None, description="The reference that the house's bank gave it")
    imad: Text | None = Field(default=None, description="Its Fedwire message's id")
    clearing: Text | None = Field(default=None, description="The clearing system's reference")
    end_to_end: Text | None = Field(default=None, description="The payer's own reference")
    transaction: Text | None = Field(default=None, description="The first bank's reference")
    instruction: Text | None = Field(default=None, description="The reference between two banks")
    original: Text | None = Field(default=None, description="The id of the message that it returns")
    other: Text | None = Field(default=None, description="Any other, such as BAI2's customer reference")
    detail: Text | None = Field(
        default=None, description="The bank's reference for its details, if they have their own"
    )
    entry: Text | None = Field(default=None, description="The id of its entry in a statement")
    batch: Text | None = Field(default=None, description="The bank's reference for the entry that it is a part of")


class ReportWire(Command):
    amount: PositiveAmount = Field(description="The amount that the bank booked")
    references: References = References()
    text: str = Field(default="", max_length=LONGEST_TEXT, description="What came with it in words")
    value_date: Day | None = Field(default=None, description="The day on which the bank gave it value")
    statement: Id | None = Field(default=None, description="An id of the statement: its entries are different wires")


class ReceivePayment(ReportWire, type="payment.receive", owner=ALLOCATION):
    """Report a credit at the bank. It is booked to the member that it names, held in suspense, or known already."""

    payer: Text | None = Field(default=None, description="The payer's name")
    accounts: list[Id] = Field(default=[], max_length=20, description="The payer's account and BIC, then its bank's")
    parts: int = Field(default=1, ge=1, description="How many payments it stands for")
    reversal: bool = Field(default=False, description="It undoes a debit, and so is no member's payment")


class ReturnPayment(ReportWire, type="payment.return", owner=ALLOCATION, final=True):
    """Report that a wire went back. The payment that it quotes is reversed; else it is held in suspense."""


class AssignSuspense(Command, type="suspense.assign", owner=ALLOCATION):
    """Book a receipt in suspense as a member's payment."""

    item: Item
    member: MemberId
    division: Division
    amount: PositiveAmount | None = Field(default=None, description="How much of it; else all that is left")
    notice: Id | None = Field(default=None, description="The number of the notice that it pays; else oldest first")


class DismissSuspense(Command, type="suspense.dismiss", owner=ALLOCATION, final=True):
    """Take an item out of suspense with nothing booked."""

    item: Item
    reason: Text = Field(description="What it was")


class RegisterAccount(Command, type="bank_account.register", owner=ALLOCATION):
    """From now on, book a wire from this account that quotes no notice as the member's payment."""

    member: MemberId
    division: Division
    account: Account


class RemoveAccount(Command, type="bank_account.remove", owner=ALLOCATION):
    """Stop matching wires from this account to the member."""

    member: MemberId
    division: Division
    account: Account
