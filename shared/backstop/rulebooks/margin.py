"""The margin part of a rulebook."""

from backstop.contracts.base import Contract


class MarginRules(Contract):
    division: str
