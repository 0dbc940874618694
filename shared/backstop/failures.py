"""The ways a verb can fail, and their exit statuses."""

REJECTED, UNUSABLE, UNREACHABLE = 1, 2, 3
MOST_ERRORS = 1000


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that it cannot steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def at_most(errors: list[str]) -> list[str]:
    return errors[:MOST_ERRORS] + ([f"and {len(errors) - MOST_ERRORS:,} more"] if len(errors) > MOST_ERRORS else [])


class Failure(Exception):
    """A command was rejected or a check failed, unless another status is given."""

    def __init__(self, *lines: str, status: int = REJECTED) -> None:
        super().__init__("\n".join(lines))
        self.lines = [printable(line) for line in lines]
        self.status = status


class Unusable(Failure):
    """The input cannot be used, and nothing was sent."""

    def __init__(self, *lines: str) -> None:
        super().__init__(*lines, status=UNUSABLE)
