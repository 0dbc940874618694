"""What became of one row of positions."""

from decimal import Decimal
from typing import Literal, NamedTuple

from backstop.money import Cents


class Treatment(NamedTuple):
    """A row that is `named` is neither in the model nor under a haircut that was set, and `reason` says why.

    It is `mistaken` if the fault is in the input, and not a limit of the model. `price` is clean, for 100 of par.
    """

    treatment: Literal["modelled", "haircut", "named"]
    kind: str | None
    reason: str | None = None
    mistaken: bool = False
    market_value: Cents | None = None
    price: Decimal | None = None
    dv01: Cents | None = None
    haircut_class: str | None = None
    haircut_rate: Decimal | None = None
