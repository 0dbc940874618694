"""Notices about commands that need a second person."""

from pydantic import Field

from backstop.contracts.base import Notice
from backstop.contracts.events.controls import Decision


class _AboutCommand(Notice):
    source: str = Field(description="The operator who sent the command")
    id: str = Field(description="The command's id")
    command_number: int = Field(description="Its place on the commands stream")
    command_type: str


class ApprovalRequestedNotice(_AboutCommand, type="approval.requested", audience="operations"):
    """A command has begun to wait for approval."""

    approvers: list[str] = Field(description="The operators who may approve it")


class ApprovalDecidedNotice(_AboutCommand, type="approval.decided", audience="operations"):
    """A waiting command was approved or declined, or has lapsed. The rules may still refuse one that is approved."""

    decision: Decision
    decided_by: str | None = Field(description="The operator who approved or declined it")
    reason: str | None
