"""A payment's references, as they are compared. Banks and spreadsheets change their case and spacing."""

import re

_WORD = re.compile(r"[^\s,;:=\"'()\[\]]+")
_PIECE = re.compile(r"[^/.]+")
# A shorter word in free text could equal a reference by chance.
SHORTEST_QUOTED = 4


def key_of(reference: str) -> str:
    return "".join(reference.split()).upper()


def keys_in(text: str) -> list[str]:
    """The keys of whatever references a text may be or quote."""
    words = [word.strip("./#") for word in _WORD.findall(text.upper())]
    quoted = [*words, *(piece for word in words for piece in _PIECE.findall(word))]
    return [*dict.fromkeys([key_of(text), *(word for word in quoted if len(word) >= SHORTEST_QUOTED)])] if words else []
