"""CUSIPs: eight characters, and a digit that checks them."""

import re
from functools import lru_cache

CUSIP_LENGTH = 9

_CUSIP = re.compile(r"[0-9]{3}[0-9A-Z]{5}[0-9]")


def is_like_a_cusip(security: str) -> bool:
    return bool(_CUSIP.fullmatch(security))


def check_digit_fault(security: str) -> str | None:
    """None for a sound CUSIP, and for an identifier that is plainly something else."""
    return _fault(security) if len(security) == CUSIP_LENGTH else None


@lru_cache(maxsize=8192)
def _fault(security: str) -> str | None:
    if not is_like_a_cusip(security):
        return None
    values = (int(character, 36) * (1 + place % 2) for place, character in enumerate(security[:8]))
    digit = -sum(value // 10 + value % 10 for value in values) % 10
    return None if digit == int(security[8]) else f"its check digit is wrong: {security[:8]} should end in {digit}"
