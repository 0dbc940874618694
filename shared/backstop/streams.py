"""The names of a house's keys. They share one hash tag, so a house lives on one node of a cluster."""

COMMANDS = "commands"
NOTICES = "notices"
DEAD_LETTERS = "dead-letters"

FIELD = b"json"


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


def key(house: str, name: str) -> str:
    return f"backstop:{{{house}}}:{name}"
