"""A share of a recovery."""

from backstop.contracts.events.allocation import RecoveryShared
from backstop.contracts.events.credits import InterestShared
from backstop.money import Cents, usd
from backstop.topology import ALLOCATION
from backstop_allocation import queries as allocation
from backstop_views.explaining.derivation import Derivation, proportion, read_as, rule_4
from backstop_views.explaining.replaying import behind
from backstop_views.sources.source import Source

_SQUARED = "nobody gets back more than it was charged, and a restatement shares every recovery again"


def derive_recovery(source: Source, member: str | None, earlier: int) -> Derivation:
    """`earlier` counts the credits to this member before the one in question. None is the corporation."""
    state, _, shared = behind(source, ALLOCATION, RecoveryShared, earlier, lambda event: credit_to(member, event) > 0)
    return _derive(state, shared, member, credit_to(member, shared))


def credit_to(member: str | None, shared: RecoveryShared | InterestShared) -> Cents:
    return shared.corporation if member is None else shared.members.get(member, 0)


def _derive(state: allocation.State, recovery: RecoveryShared, member: str | None, credit: Cents) -> Derivation:
    derivation = Derivation(part=f"Its share of a recovery on {recovery.event} in {recovery.division}")
    derivation.recorded = [("Its share", credit)]
    rule = rule_4(state.rulebook)
    own, everyone = allocation.borne(state, recovery.event, recovery.division, member)
    if recovery.met > 0:
        derivation.figure("Met first", "Loss that was not yet noticed", recovery.met, rule)
    shared = max(0, recovery.amount - recovery.met)
    derivation.figure("To share", "Among those against whom the loss was charged", shared, rule)
    derivation.figure("Its charge", f"Of {usd(everyone)} charged in all, with the contribution", own, rule)
    share = shared * own // everyone
    derivation.term("Pro rata share", proportion(shared, own, everyone), share, rule)
    if credit - share in (0, 1):
        derivation.rounding(credit - share, rule)
    else:
        derivation.term("To square with earlier recoveries", "", credit - share, read_as(rule, _SQUARED))
    return derivation
