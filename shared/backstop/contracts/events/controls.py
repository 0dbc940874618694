"""What intake records of operators and approvals.

On intake's stream, a command that waits is a `command.accepted` of the type `command.hold`, and then
`approval.requested`. Its approval is a `command.accepted` with the approver's `source` and `id`, the `command` that
waited, and that one's number in `approves`. So a service's `command.rejected` for it names the approval.

The console and the client keep the source that a command had before it was signed in the attribute `via`. With `import`
or `scenario` there, its id counts for all operators together.
"""

from collections.abc import Sequence
from typing import Any, Literal

from backstop.contracts.base import Contract, Event
from backstop.contracts.commands.controls import Operator
from backstop.topology import INTAKE

Decision = Literal["approved", "declined", "lapsed"]


class Revoked(Contract):
    """A key that command `number` put out of use."""

    name: str
    key: str
    number: int


class ControlsSet(Event, type="controls.set"):
    """The controls whole, as command `number` left them, so that a sender need read nothing else.

    `since` is the number of `controls.enable`.
    """

    number: int
    since: int
    realm: str
    operators: list[Operator]
    revoked: list[Revoked]

    @property
    def holders(self) -> list[Operator | Revoked]:
        return [*self.operators, *self.revoked]

    def operator(self, name: str) -> Operator | None:
        return next((operator for operator in self.operators if operator.name == name), None)

    def holder_of(self, key: str) -> str | None:
        """Whose key it is, or was."""
        return next((holder.name for holder in self.holders if holder.key == key), None)


class ApprovalRequested(Event, type="approval.requested", publisher=INTAKE):
    """Command `number` waits. `data` is its own, as on the wire."""

    source: str
    id: str
    number: int
    command_type: str
    data: dict[str, Any]
    approvers: list[str]


class ApprovalDecided(Event, type="approval.decided", publisher=INTAKE):
    """Command `number` no longer waits, since command `decided_at`. Nobody decides a lapse."""

    source: str
    id: str
    number: int
    command_type: str
    decision: Decision
    decided_by: str | None
    decided_at: int
    reason: str | None

    @property
    def fate(self) -> str:
        """Such as "was declined by bob: wrong member"."""
        verb = "lapsed" if self.decision == "lapsed" else f"was {self.decision} by {self.decided_by}"
        return verb + (f": {self.reason}" if self.reason else "")


def awaiting(approvers: Sequence[str]) -> str:
    if not approvers:
        return "waiting for approval, which no other operator has the right to give"
    return "waiting for approval by " + " or ".join(filter(None, (", ".join(approvers[:-1]), approvers[-1])))
