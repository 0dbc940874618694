"""A payment's references, as they are compared. Banks and spreadsheets change their case and spacing."""

import re

_WORD = re.compile(r"[^\s,;:=\"'()\[\]]+")
_PIECE = re.compile(r"[^/.]+")
_NOTICE = re.compile(
    r"(?<![A-Z])L ?A ?(?:[-\u2010-\u2015_.] ?)?([0-9]{6,9})(?![0-9])|"
    r"(?<![A-Z])LA-(?=[0-9 ]{7}(?![0-9]))([0-9]+ [0-9]+)",
    re.IGNORECASE,
)
_MARKS = "returned|return|reversal|refund|rtn|retn|ret|rev"
_RETURN_MARK = re.compile(rf"^(?:{_MARKS})(?: of)?[\W_]+|[\W_]+(?:{_MARKS}|r)\)?$", re.IGNORECASE)
# A shorter word in free text could equal a reference by chance.
SHORTEST_QUOTED = 4


def key_of(reference: str) -> str:
    return "".join(reference.split()).upper()


def keys_in(text: str) -> list[str]:
    """The keys of whatever references a text may be or quote."""
    words = [word.strip("./#") for word in _WORD.findall(text.upper())]
    quoted = [*words, *(piece for word in words for piece in _PIECE.findall(word))]
    return [*dict.fromkeys([key_of(text), *(word for word in quoted if len(word) >= SHORTEST_QUOTED)])] if words else []


def notices_in(text: str) -> list[str]:
    """The Loss Allocation Notices that a text quotes. A bank may drop the hyphen, or break the line anywhere."""
    found = (re.sub("[^0-9]", "", digits) for pair in _NOTICE.findall(text) for digits in pair if digits)
    return [*dict.fromkeys(f"LA-{digits}" for digits in found)]


def is_notice(key: str) -> bool:
    return bool(_NOTICE.fullmatch(key))


def returned_reference(reference: str) -> str:
    """A return's reference, less the word that marks it as one: `FW-91` of `RTN FW-91` or `FW-91-REV`."""
    return _RETURN_MARK.sub("", reference) or reference
