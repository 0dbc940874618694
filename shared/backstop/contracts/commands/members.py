"""Joining and leaving."""

from typing import Annotated

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import Day, Division, Id, MemberId, Text
from backstop.topology import ALLOCATION, CONTRIBUTION, MEMBERSHIP

# A command that gathers may set a loss going that was waiting to be taken in.
WATERFALL = (CONTRIBUTION, ALLOCATION)


class AdmitMember(Command, type="member.admit", owner=MEMBERSHIP):
    """Admit a member to a division."""

    member: MemberId
    division: Division
    name: Text | None = Field(default=None, description="The member's legal name")
    tier: Annotated[int, Field(ge=1, le=2)] | None = Field(default=None, description="1 or 2; else that of its kind")
    kind: Id | None = Field(default=None, description="dealer, bank, inter_dealer_broker, sponsored, ccit, ...")
    family: Id | None = Field(default=None, description="The id of its Affiliated Family")
    since: Day | None = Field(default=None, description="Its first day as a member, which may be past; else today")


class GiveTerminationNotice(
    Command, type="member.give_termination_notice", owner=MEMBERSHIP, also=WATERFALL, gathers=True
):
    """Record a member's Voluntary Termination Notice. It takes effect once accepted, and gives no cap."""

    member: MemberId
    division: Division
    termination_date: Day = Field(description="The day on which it wants to leave")
    final_settlement_date: Day | None = Field(default=None, description="When its last obligation settles")
    approved: bool = Field(default=False, description="The corporation lets it leave before that settlement")


class AcceptTermination(Command, type="member.accept_termination", owner=MEMBERSHIP, also=WATERFALL, gathers=True):
    """Accept a Voluntary Termination Notice, and tell all members."""

    member: MemberId
    division: Division
    termination_date: Day | None = Field(default=None, description="A later day than the member asked for")
