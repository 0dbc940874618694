"""The house-wide inputs of the VaR Charge."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop.contracts.commands.margin_parameters import GroupRow


@dataclass(frozen=True)
class Parameters:
    """`groups` is None only in the calculator, which can be asked for the model's figure with no floor."""

    stress: tuple[date, date] | None = None
    groups: list[GroupRow] | None = field(default_factory=list)
    haircuts: dict[str, Decimal] = field(default_factory=dict)
    minimum_margin: bool = False
