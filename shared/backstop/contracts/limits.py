"""The limits on a command, checked on its bytes so that nothing beyond them is ever parsed."""

import re

from backstop.contracts.fields import MOST_ROWS

LARGEST_COMMAND = 256 * 2**20
MOST_VALUES = 8 * MOST_ROWS
DEEPEST_NESTING = 32

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_STRING = re.compile(rb'"[^"]*"')
_AS_ARRAYS = bytes.maketrans(b"{}", b"[]")


def beyond_limits(body: bytes) -> str | None:
    """The limit that a command breaks, in words."""
    if len(body) > LARGEST_COMMAND:
        return f"the command is {len(body):,} bytes, and the limit is {LARGEST_COMMAND:,}"
    if len(body) <= MOST_VALUES and body.count(b"{") + body.count(b"[") <= DEEPEST_NESTING:
        return None
    structure = _structure(body)
    if (rows := structure.count(b"},{") + 1) > MOST_ROWS:
        return f"the command has {rows:,} rows, and the limit is {MOST_ROWS:,}: send it in parts"
    brackets = structure.translate(_AS_ARRAYS, b",")
    if len(structure) - brackets.count(b"]") > MOST_VALUES:
        return f"the command has more than the limit of {MOST_VALUES:,} values"
    if _is_too_deep(brackets):
        return f"the command is nested more than the limit of {DEEPEST_NESTING} levels deep"
    return None


def _structure(body: bytes) -> bytes:
    """The brackets and commas that are outside strings."""
    marks = body.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    # Dropping two quotes side by side keeps the rest paired, and leaves the slower pattern almost nothing to do.
    return _STRING.sub(b"", marks.replace(b'""', b""))


def _is_too_deep(brackets: bytes) -> bool:
    """Each pass takes off the innermost level. Brackets that merely do not match are left to the parser."""
    if b"[" * (DEEPEST_NESTING + 1) in brackets:
        return True
    for _ in range(DEEPEST_NESTING):
        if b"[]" not in brackets:
            return False
        brackets = brackets.replace(b"[]", b"")
    return b"[]" in brackets
