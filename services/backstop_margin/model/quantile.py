"""Picking one scenario's loss by rank, exactly."""

from collections.abc import Sequence
from operator import mul

import numpy as np

from backstop_margin.model.history import Integers

_SAFE_BITS = 61


def ranked_loss(changes: Integers, dv01s: Sequence[int], rank: int) -> int:
    """The `rank`th smallest, from 1, of the scenarios' Σ DV01 x change. `changes` has a row for each factor.

    The products can overflow 64 bits. So numpy ranks them with the DV01s' low bits dropped, which moves no
    loss by more than `error`, and those too close to call are settled with Python's unbounded integers.
    """
    error = sum(map(int, np.abs(changes).max(axis=1)))
    if not error or not any(dv01s):
        return 0
    dropped = max(0, max(map(abs, dv01s)).bit_length() + error.bit_length() - _SAFE_BITS)
    rough = np.array([dv01 >> dropped for dv01 in dv01s], dtype=np.int64) @ changes
    middle = int(np.partition(rough, rank - 1)[rank - 1])
    below, above = rough < middle - 2 * error, rough > middle + 2 * error
    close = sorted(sum(map(mul, dv01s, scenario)) for scenario in changes[:, ~below & ~above].T.tolist())
    return int(close[rank - 1 - int(below.sum())])
