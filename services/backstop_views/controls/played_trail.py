"""The audit trail of a scenario, which has no server and so no clocks."""

from backstop.contracts.envelope import wire_data
from backstop.contracts.events.controls import ApprovalRequested, awaiting
from backstop.contracts.events.house import CommandAccepted, CommandRejected
from backstop.runtime.outcome import Outcome
from backstop.topology import INTAKE
from backstop_intake import queries as intake
from backstop_views.controls.words import in_brief
from backstop_views.sheet import Sheet
from backstop_views.sources.played import PlayedSource


def played_trail_sheet(source: PlayedSource) -> Sheet:
    """The newest first."""
    sent: dict[int, list[object]] = {outcome.number: [None] * 4 for outcome in source.outcomes}
    for number, day, event in source.events(INTAKE, {CommandAccepted.type, ApprovalRequested.type}):
        if isinstance(event, ApprovalRequested):
            sent[number] = [day, event.source, event.command_type, in_brief(event.command_type, event.data)]
        elif isinstance(event, CommandAccepted):
            kind, approves = event.command.type, f"Approves command {event.approves}: " if event.approves else ""
            details = approves + in_brief(kind, wire_data(event.command))
            sent[number] = [day if day > day.min else None, event.source, kind, details]
    for number, day, event in source.events(INTAKE, {CommandRejected.type}):
        if isinstance(event, CommandRejected) and sent[number][1] is None:
            sent[number] = [day, event.source, None, f"id {event.id}"]
    rows = [[each.number, *sent[each.number], _outcome(source, each)] for each in reversed(source.outcomes)]
    return Sheet("Audit trail", ("Command", "Date", "From", "Type", "Details", "Outcome"), rows)


def _outcome(source: PlayedSource, outcome: Outcome) -> str:
    if end := intake.decisions(source.states.intake).get(outcome.number):
        return end.decision + (f" by {end.decided_by}" if end.decided_by else "")
    if outcome.rejected:
        return f"rejected: {outcome.reason}"
    if outcome.repeats:
        return f"repeat: of command {outcome.repeats}, and without effect"
    return awaiting(outcome.approvers) if outcome.waiting else "accepted"
