"""Notices about approvals."""

from collections.abc import Iterator
from typing import Any

from backstop.contracts.base import Notice
from backstop.contracts.events.controls import ApprovalDecided, ApprovalRequested, awaiting
from backstop.contracts.notices.controls import ApprovalDecidedNotice, ApprovalRequestedNotice
from backstop.service import HouseState
from backstop_notifications.issuing import told


def requested(house: HouseState, event: ApprovalRequested) -> Iterator[Notice]:
    text = f"{_named(event)} is {awaiting(event.approvers)}. It lapses when the date changes."
    yield ApprovalRequestedNotice(**_about(event), approvers=event.approvers, text=text)


def decided(house: HouseState, event: ApprovalDecided) -> Iterator[Notice]:
    text = f"{_named(event)} {event.fate.rstrip('.')}."
    yield ApprovalDecidedNotice(
        **_about(event), decision=event.decision, decided_by=event.decided_by, reason=event.reason, text=text
    )


def _named(event: ApprovalRequested | ApprovalDecided) -> str:
    return f"Command {event.number}, {event.command_type} from {event.source},"


def _about(event: ApprovalRequested | ApprovalDecided) -> dict[str, Any]:
    return {"source": event.source, "id": event.id, "command_number": event.number, "command_type": event.command_type}


RULES = [told(ApprovalRequested, requested), told(ApprovalDecided, decided)]
