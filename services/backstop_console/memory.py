"""The garbage collector's setting for every Backstop process."""

import atexit
import gc


def collect_less_often() -> None:
    """Rows, events and states hold no cycles. At Python's default they are scanned again and again, for nothing."""
    gc.set_threshold(100_000, 20, 100)
    # Python's last act is to scan everything once more, which takes a sixth of a preview's time.
    atexit.register(gc.freeze)
