"""What others may ask of notifications."""

from backstop.contracts.base import Event
from backstop_notifications.issuing import digest_of
from backstop_notifications.state import NoticesIssued, State

__all__ = ["count_in", "digest_of", "issued", "seal_in"]


def seal_in(event: Event) -> str | None:
    """If the event vouches for the notices just before it, their digest."""
    return event.digest if type(event) is NoticesIssued else None


def count_in(event: Event) -> int:
    """How many notices the event vouches for."""
    return event.count if type(event) is NoticesIssued else 0


def issued(state: State) -> int:
    return state.issued
