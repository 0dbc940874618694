"""The commands that wait for a second person, and the operators."""

from collections.abc import Sequence
from typing import Any

from backstop.contracts.commands.controls import ApproveCommand, EnrolOperator, RevokeOperator
from backstop.contracts.events.controls import ControlsSet
from backstop.failures import Failure, Unusable
from backstop.signatures import fingerprint
from backstop_intake import queries as intake
from backstop_views.controls.words import in_brief, in_words
from backstop_views.sheet import Document, Sheet


def approvals_sheet(state: intake.State) -> Sheet:
    rows = [
        (each.number, each.type, each.source, ", ".join(each.approvers) or "nobody", in_brief(each.type, each.data))
        for each in intake.waiting(state)
    ]
    note = "`backstop approve NUMBER` shows one whole. They lapse when the date changes."
    return Sheet("Waiting for approval", ("Command", "Type", "From", "May approve", "Details"), rows, note, wrap=60)


def approval_records(state: intake.State) -> list[dict[str, Any]]:
    return [each._asdict() for each in intake.waiting(state)]


def request_in_words(request: intake.WaitingCommand) -> Document:
    title = f"Command {request.number}: {request.type} from {request.source}, with the id {request.id}"
    return in_words(title, request.type, request.data)


def find_waiting(state: intake.State, words: Sequence[str]) -> intake.WaitingCommand:
    """By its number, by its id, or by its sender and id."""
    if intake.controls(state) is None:
        raise Failure("the house has no controls, so no command waits for approval")
    found = [each for each in intake.waiting(state) if _is_named(words, each.number, each.source, each.id)]
    if len(found) > 1:
        choices = ", or ".join(f"{each.source} {each.id}" for each in found)
        raise Unusable(f"{' '.join(words)} could be more than one command: give the sender and the id, as {choices}")
    if found:
        return found[0]
    for decided in reversed(list(intake.decisions(state).values())):
        if _is_named(words, decided.number, decided.source, decided.id):
            raise Failure(intake.no_longer_waiting(decided))
    raise Failure(f"no command {' '.join(words)} is waiting: `backstop approvals` lists those that are")


def _is_named(words: Sequence[str], number: int, source: str, id: str) -> bool:
    return list(words) in ([str(number)], [id], [source, id])


def operators_sheet(controls: ControlsSet) -> Sheet:
    rows: list[tuple[object, ...]] = [(o.name, fingerprint(o.key), " ".join(o.may), None) for o in controls.operators]
    rows += [(old.name, fingerprint(old.key), None, old.number) for old in controls.revoked]
    title = f"Operators of the realm {controls.realm}, under controls since command {controls.since}"
    return Sheet(title, ("Name", "Key", "May send", "Revoked by command"), rows, lockout_warning(controls), wrap=60)


def lockout_warning(controls: ControlsSet) -> str:
    """Controls cannot be turned off, so the operators must always be able to replace one of themselves."""
    needed = (ApproveCommand.type, EnrolOperator.type, RevokeOperator.type)
    able = sum(all(map(operator.may_send, needed)) for operator in controls.operators)
    if able > 2:
        return ""
    return (
        f"Operators who may send and approve operator.enrol and operator.revoke: {able}. "
        "With fewer than three, one lost key can leave the house unable to approve anything again."
    )
