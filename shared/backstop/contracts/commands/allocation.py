"""What follows a Loss Allocation Notice: withdrawals, payments and recoveries."""

from pydantic import Field

from backstop.contracts.base import Command
from backstop.contracts.fields import Day, Division, EventId, Id, MemberId, PositiveAmount, SpecialServiceName, Text
from backstop.topology import ALLOCATION


class SubmitWithdrawal(Command, type="withdrawal.submit", owner=ALLOCATION):
    """Record a Loss Allocation Withdrawal Notice, which limits the member to its Loss Allocation Cap."""

    member: MemberId
    division: Division
    effective_date: Day = Field(description="The day on which its membership ends")
    event_period: Day | None = Field(default=None, description="The period's first day, if two have a round open")
    final_settlement_date: Day | None = Field(default=None, description="When its last obligation settles")
    approved: bool = Field(default=False, description="FICC lets it leave before that settlement")
    service: SpecialServiceName | None = Field(default=None, description="The NSCC service that it is from, if any")
    received_on: Day | None = Field(default=None, description="The earlier day on which the notice came; else today")

    @property
    def is_final(self) -> bool:
        return self.received_on is not None


class VoidWithdrawal(Command, type="withdrawal.void", owner=ALLOCATION, final=True):
    """Void a withdrawal whose terms were not met. The member joins the round in progress."""

    member: MemberId
    division: Division
    reason: Text = Field(description="What it failed to do")
    service: SpecialServiceName | None = Field(default=None, description="The NSCC service that it is from, if any")
    in_error: bool = Field(default=False, description="It was recorded by mistake: restate as if it never had been")


class ReallocateLoss(Command, type="loss.reallocate", owner=ALLOCATION, final=True):
    """Allocate an amount reported as unallocated, now that a voided withdrawal leaves someone to charge."""

    division: Division
    event_period: Day = Field(description="The period's first day")


class RecordPayment(Command, type="payment.record", owner=ALLOCATION):
    """Record a member's payment. Any more than it owes stands as a credit."""

    member: MemberId
    division: Division
    amount: PositiveAmount = Field(description="The amount received")
    notice: Id | None = Field(default=None, description="The number of the notice that it pays; else oldest first")
    reference: Text | None = Field(default=None, description="The payment's own reference")


class RecordRecovery(Command, type="recovery.record", owner=ALLOCATION, final=True):
    """Record a recovery. It meets what is not yet noticed, and the rest is credited to all who were charged."""

    event: EventId
    division: Division
    amount: PositiveAmount = Field(description="The net amount recovered")
