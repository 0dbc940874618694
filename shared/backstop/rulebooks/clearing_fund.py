"""The numbers of the Clearing Fund, and of the rules that FICC had before. Days are calendar days."""

from backstop.contracts.base import Contract
from backstop.contracts.fields import Money, Number
from backstop.rulebooks.cited import Cited


class SpecialService(Contract):
    """A service whose participants share its losses among themselves first."""

    kinds: list[str]
    actual_deposit_follows: bool


class FormerRules(Contract):
    retained_earnings_share: Number
    equal_assessment: Money
    look_back_months: int


class ClearingFundRules(Contract):
    liquidity_use_days: Cited[int]
    cross_margining_divisions: Cited[list[str]]
    unpaid_obligation_withholds_excess: Cited[bool]
    return_days: Cited[dict[str, int]]
    dtc_sponsored_account_months: Cited[int] | None = None
    readmission_interest_margin: Cited[Number] | None = None
    services: dict[str, Cited[SpecialService]] = {}
    former_rules: Cited[FormerRules] | None = None
