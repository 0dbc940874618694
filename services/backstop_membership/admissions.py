"""Admitting a member."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.members import AdmitMember
from backstop.contracts.events.membership import MemberAdmitted
from backstop.rulebooks.rulebook import Rulebook
from backstop.service import Refusal
from backstop_membership.state import State


def admit(state: State, command: AdmitMember) -> Iterator[Event]:
    state.check_division(command.division)
    if command.member in state.members.get(command.division, {}):
        raise Refusal(
            f"{command.member} was already admitted to {command.division}: to return, it needs member.readmit"
        )
    tier, kind = _tier_and_kind(state.rulebook, command.tier, command.kind)
    yield MemberAdmitted(
        member=command.member,
        division=command.division,
        name=command.name,
        tier=tier,
        kind=kind,
        family=command.family,
        since=command.since or state.today,
    )


def _tier_and_kind(rulebook: Rulebook, tier: int | None, kind: str | None) -> tuple[int, str]:
    """Kinds are a closed list, because a misspelt one would quietly cost a broker its limit."""
    rules = rulebook.membership
    kinds = {1: rules.tier_one_kinds.value + rules.limited_kinds.value, 2: rules.tier_two_kinds.value}
    if tier == 2 and not kinds[2]:
        raise Refusal(f"{rulebook.corporation} has no Tier Two members")
    if kind is None:
        return tier or 1, kinds[tier or 1][0]
    if kind not in kinds[1] + kinds[2]:
        known = ", ".join(kinds[1] + kinds[2])
        raise Refusal(f"{kind} is not a kind of {rulebook.corporation} member: use one of {known}")
    if kind in kinds[2] and tier == 1:
        raise Refusal(f"a {kind} member is Tier Two")
    return 2 if kind in kinds[2] else tier or 1, kind
