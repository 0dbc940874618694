"""Who can be a member, and how one leaves."""

from backstop.contracts.base import Contract
from backstop.rulebooks.cited import Cited


class MembershipRules(Contract):
    tier_one_kinds: Cited[list[str]]
    tier_two_kinds: Cited[list[str]]
    limited_kinds: Cited[list[str]]
    termination_acceptance_days: Cited[int]
