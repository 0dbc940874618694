"""How far a what-if may go."""

from backstop.failures import Unusable
from backstop.money import Cents, usd

# A round takes six Business Days or more, so this is about five years of them.
MOST_ROUNDS = 200


# Up to this, the error in `splits._divided`'s estimate, times the divisor, fits in 63 bits.
LARGEST_TOTAL = 2**55


def too_many_rounds() -> Unusable:
    return Unusable(f"a loss would take over {MOST_ROUNDS} rounds: check its unit, and the members' deposits")


def check_size(amount: Cents) -> None:
    if amount > LARGEST_TOTAL:
        raise Unusable(f"{usd(amount)} is more than a stress test can share: the limit is {usd(LARGEST_TOTAL)}")
