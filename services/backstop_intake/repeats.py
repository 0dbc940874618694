"""An id that has been used before."""

from backstop.contracts.base import Event
from backstop.contracts.envelope import SHARED_SOURCES, Envelope
from backstop.contracts.events.house import CommandRejected, CommandRepeated
from backstop_intake.approvals import approvers
from backstop_intake.seen import FirstUse
from backstop_intake.state import State


def shared_source(envelope: Envelope) -> str | None:
    """The ids of a file come from its content, and count for all operators: two who load it must not pay it twice."""
    return envelope.via if envelope.via in SHARED_SOURCES else None


def answer_repeat(state: State, first: FirstUse, source: str, id: str, number: int, digest: str) -> Event:
    """A command that was held is answered as it stands now. It never begins to wait again."""
    if first.digest != digest:
        reason = f"{source} already used the id {id} for other content: give this command a new id"
        return CommandRejected(source=source, id=id, number=number, reason=reason)
    request, decided = state.waiting.get(first.number), state.decided.get(first.number)
    if decided and decided.decision != "approved":
        reason = f"this was sent as command {first.number}, which {decided.fate}. To ask again, give it a new id"
        return CommandRejected(source=source, id=id, number=number, reason=reason)
    names = approvers(state.controls, request.source, request.command_type) if request and state.controls else None
    took_effect = decided.decided_at if decided else first.number
    return CommandRepeated(source=source, id=id, number=number, first_number=took_effect, approvers=names)
