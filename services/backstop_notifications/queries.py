"""What others may ask of notifications."""

from collections.abc import Iterable

from backstop.contracts.base import Event
from backstop.contracts.events.membership import MemberAdmitted
from backstop_notifications.issuing import digest_of
from backstop_notifications.state import NoticesIssued, State
from backstop_notifications.wording.margin import NAMES as CHARGE_NAMES
from backstop_notifications.wording.margin import PREMIUM, deposit_components

__all__ = ["CHARGE_NAMES", "PREMIUM", "admissions", "count_in", "deposit_components", "digest_of", "issued", "seal_in"]


def seal_in(event: Event) -> str | None:
    """If the event vouches for the notices just before it, their digest."""
    return event.digest if type(event) is NoticesIssued else None


def count_in(event: Event) -> int:
    """How many notices the event vouches for."""
    return event.count if type(event) is NoticesIssued else 0


def issued(state: State) -> int:
    return state.issued


def admissions(events: Iterable[Event], issued: int, found: dict[str, int]) -> int:
    """Add to `found` how many notices came before each member, which is sent none of those that went to all.

    The events are this service's, from where it had `issued` so many. It returns the count after them.
    """
    for event in events:
        if type(event) is NoticesIssued:
            issued += event.count
        elif type(event) is MemberAdmitted:
            found.setdefault(event.member, issued)
    return issued
