"""Where one edition of the rules takes over from another."""

from backstop.contracts.base import Event


class EditionBegan(Event, type="edition.began"):
    """In each service's own stream, after the last command that an earlier edition decided there.

    A service's changes for it apply at once. Its rules for it run first in its next turn, if the house is open, and
    may publish. `read_to` has the last entry that the earlier edition was done with, on each stream that it read.
    """

    edition: int
    previous: int
    read_to: dict[str, str]
