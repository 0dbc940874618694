"""The names of a house's keys. They share one hash tag, so a house lives on one node of a cluster."""

import re

COMMANDS = "commands"
NOTICES = "notices"
DEAD_LETTERS = "dead-letters"

FIELD = b"json"

GREATEST_ID = b"%d-%d" % (2**64 - 1, 2**64 - 1)


def in_order(entry_id: bytes) -> list[int]:
    return [int(part) for part in entry_id.split(b"-")]


def is_entry_id(text: bytes) -> bool:
    return re.fullmatch(rb"[0-9]{1,20}-[0-9]{1,20}", text) is not None and max(in_order(text)) < 2**64


def uses_up_ids(entry_id: bytes) -> bool:
    """Whether it is the greatest id, or so near it that the entries which follow could get there."""
    return entry_id.startswith(GREATEST_ID[:21]) and in_order(entry_id)[1] >= 2**63


def events(service: str) -> str:
    return f"events:{service}"


def progress(service: str) -> str:
    return f"progress:{service}"


def snapshot(service: str) -> str:
    return f"snapshot:{service}"


def health(service: str) -> str:
    """A hash of the latest report of each running copy. It is no part of the house's state, or of a backup."""
    return f"health:{service}"


def notices(member: str | None = None) -> str:
    return NOTICES if member is None else f"{NOTICES}:{member}"


def acknowledged(house: str) -> str:
    """The whole key of when an operator last accepted a loss, in microseconds. It is beside the house, not of it."""
    return f"backstop:acknowledged:{{{house}}}"


def key(house: str, name: str) -> str:
    return f"backstop:{{{house}}}:{name}"
