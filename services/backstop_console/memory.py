"""The garbage collector's setting for every Backstop process."""

import gc


def collect_less_often() -> None:
    """Rows, events and states hold no cycles. At Python's default they are scanned again and again, for nothing."""
    gc.set_threshold(100_000, 20, 100)
