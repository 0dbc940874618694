"""What others may ask of notifications."""

from backstop.contracts.base import Event
from backstop_notifications.issuing import digest_of
from backstop_notifications.state import NoticesIssued

__all__ = ["digest_of", "seal_in"]


def seal_in(event: Event) -> str | None:
    """If the event vouches for the notices just before it, their digest."""
    return event.digest if type(event) is NoticesIssued else None
