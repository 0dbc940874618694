"""The commands about the bank's receipts."""

from collections.abc import Sequence
from typing import Any

from backstop.service import Evolve, Rule
from backstop_allocation.state import State

evolve = Evolve[State]()

RULES: list[tuple[type, Sequence[Rule[State, Any]]]] = []
