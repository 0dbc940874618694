"""`splits.split_within` for many cases at once, to the same cent. A row is a case, and a column a member, by id."""

import numpy as np
from numpy.typing import NDArray

Amounts = NDArray[np.int64]
Flags = NDArray[np.bool_]


def split_within(amounts: Amounts, weights: Amounts, room: Amounts) -> Amounts:
    """A member with no room has no part in the split."""
    parts = room.copy()
    cases = np.flatnonzero(amounts < room.sum(axis=1))
    amounts, weights = amounts[cases], np.where(room[cases] > 0, weights, 0)
    while cases.size:
        own_room = room[cases]
        shares, remainders = _divided(amounts, weights)
        over = shares + (remainders > 0) > own_room
        done = ~over.any(axis=1)
        rounded = _with_spare_cents(amounts[done], shares[done], remainders[done])
        parts[cases[done]] = np.where(weights[done] > 0, rounded, own_room[done])
        amounts = (amounts - (own_room * over).sum(axis=1))[~done]
        cases, weights = cases[~done], (weights * ~over)[~done]
    return parts


def _divided(amounts: Amounts, weights: Amounts) -> tuple[Amounts, Amounts]:
    """The exact quotient and remainder of amount x weight by the total weight.

    The product overflows, so a float only estimates the quotient. What the estimate leaves over is small, and so is
    right in arithmetic that wraps round. Dividing that corrects the estimate.
    """
    totals = weights.sum(axis=1, keepdims=True)
    estimate = (amounts[:, None] / totals * weights).astype(np.int64)
    correction, remainders = np.divmod(amounts[:, None] * weights - estimate * totals, totals)
    return estimate + correction, remainders


def _with_spare_cents(amounts: Amounts, shares: Amounts, remainders: Amounts) -> Amounts:
    order = np.argsort(-remainders, axis=1, kind="stable")
    extra = np.empty_like(shares)
    np.put_along_axis(extra, order, np.arange(shares.shape[1]) < (amounts - shares.sum(axis=1))[:, None], axis=1)
    return shares + extra
