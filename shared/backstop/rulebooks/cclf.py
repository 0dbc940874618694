"""The cclf part of a rulebook."""

from backstop.contracts.base import Contract


class CclfRules(Contract):
    division: str
