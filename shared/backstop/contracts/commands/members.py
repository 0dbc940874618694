"""Joining and leaving."""

from typing import Annotated

from pydantic import Field

from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Amount, ById, Day, Division, Id, MemberId, Number, Rows, Text
from backstop.topology import ALLOCATION, MEMBERSHIP


class AdmitMember(Command, type="member.admit", owner=MEMBERSHIP):
    """Admit a member to a division."""

    member: MemberId
    division: Division
    name: Text | None = Field(default=None, description="The member's legal name")
    tier: Annotated[int, Field(ge=1, le=2)] | None = Field(default=None, description="1 or 2; else that of its kind")
    kind: Id | None = Field(default=None, description="dealer, bank, inter_dealer_broker, sponsored, ccit, ...")
    family: Id | None = Field(default=None, description="The id of its Affiliated Family")
    since: Day | None = Field(default=None, description="Its first day as a member, which may be past; else today")


class GiveTerminationNotice(Command, type="member.give_termination_notice", owner=MEMBERSHIP, gathers=True):
    """Record a member's Voluntary Termination Notice. It takes effect once accepted, and gives no cap."""

    member: MemberId
    division: Division
    termination_date: Day = Field(description="The day on which it wants to leave")
    final_settlement_date: Day | None = Field(default=None, description="When its last obligation settles")
    approved: bool = Field(default=False, description="The corporation lets it leave before that settlement")


class AcceptTermination(Command, type="member.accept_termination", owner=MEMBERSHIP, gathers=True):
    """Accept a Voluntary Termination Notice, and tell all members."""

    member: MemberId
    division: Division
    termination_date: Day | None = Field(default=None, description="A later day than the member asked for")


class RecordTrade(Command, type="trade.record", owner=MEMBERSHIP, also=(ALLOCATION,), gathers=True, final=True):
    """Record a trade by a member that is leaving. It may void its termination or withdrawal notice."""

    member: MemberId
    division: Division
    settlement_date: Day = Field(description="The day on which the trade is scheduled to settle")
    approved: bool = Field(default=False, description="FICC approved the trade of a withdrawing member")


class InstructJointAccount(Command, type="joint_account.instruct", owner=MEMBERSHIP):
    """Record the allocation instructions by which a CCIT joint account's charges pass to its members."""

    account: Id = Field(description="The joint account, admitted with the kind ccit_joint_account")
    division: Division
    shares: ById[Number] = Field(min_length=1, description="Each CCIT member's weight, such as a percentage")


class RateRow(Contract):
    date: Day = Field(description="The day that the rate is for")
    rate: Number = Field(description="The rate in percent, as published")


class RecordRates(Command, type="rates.record", owner=MEMBERSHIP):
    """Record the effective federal funds rate, for the interest due on readmission."""

    rows: Rows[RateRow]


class QuoteReadmission(Command, type="readmission.quote", owner=MEMBERSHIP, gathers=True):
    """Tell a former member what it must pay today to be readmitted."""

    member: MemberId
    division: Division


class ReadmitMember(Command, type="member.readmit", owner=MEMBERSHIP, also=(ALLOCATION,), gathers=True, final=True):
    """Readmit a former member. At FICC it must first pay what its cap spared it, with interest."""

    member: MemberId
    division: Division
    amount: Amount = Field(default=0, description="What it has paid today: the amount of `readmission.quote`")
