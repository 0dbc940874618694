"""Admitting a member, and changing its details."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import AmendMember
from backstop.contracts.commands.members import AdmitMember
from backstop.contracts.events.membership import MemberAdmitted, MemberAmended
from backstop.rulebooks.rulebook import Rulebook
from backstop.service import Refusal
from backstop_membership.redrawing import report_differences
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
    yield from report_differences(state, command.division, {command.member: command.since or state.today})


def amend(state: State, command: AmendMember) -> Iterator[Event]:
    was = state.membership(command.member, command.division)
    if command.family and command.no_family:
        raise Refusal("give family or no_family, not both")
    stays_in_tier = command.kind is None or was.kind not in state.rulebook.membership.tier_two_kinds.value
    tier = command.tier or (2 if was.tier == 2 and stays_in_tier else None)
    tier, kind = _tier_and_kind(state.rulebook, tier, command.kind or was.kind)
    since = command.since or was.since
    if was.earlier_spells and since != was.since:
        raise Refusal(f"{was.member} was readmitted on {was.since}, and that day cannot be changed")
    if was.ends_on is not None and since > was.ends_on:
        raise Refusal(f"{was.member} leaves on {was.ends_on}, so it cannot have joined on {since}")
    details = {"name": command.name or was.name, "tier": tier, "kind": kind, "since": since}
    details["family"] = None if command.no_family else command.family or was.family
    if all(getattr(was, name) == value for name, value in details.items()):
        raise Refusal(f"nothing would change: give {was.member}'s new name, kind, tier, family or since")
    bears_on_rosters = (tier, kind, since) != (was.tier, was.kind, was.since)
    yield MemberAmended.model_validate(details | command.model_dump(include={"member", "division", "reason"}))
    if bears_on_rosters:
        yield from report_differences(state, command.division, {command.member: date.min})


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
