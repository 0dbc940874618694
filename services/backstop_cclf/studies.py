"""Sizings that bind nobody: estimates, and the quarterly assessment (GSD Rule 22A §2a(b)(vi))."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.cclf import AssessFacility, IssueEstimates, Study
from backstop.contracts.events.cclf import EstimatesIssued, FacilityAssessed, Sizing, Stability
from backstop.service import Refusal
from backstop_cclf.approvals import approver_of
from backstop_cclf.needs import Families, bare
from backstop_cclf.sizing import size
from backstop_cclf.stability import stability
from backstop_cclf.state import State


def conduct(state: State, study: Study, members_on: date) -> tuple[Sizing, Stability]:
    families = state.families()
    _check_spellings(families)
    sizing = size(state.history, families, state.lenders(members_on), study, state.rules)
    return sizing, stability(state.history, families, study, state.rules)


def _check_spellings(families: Families) -> None:
    """One family taken for two would understate Cover 1."""
    spellings: dict[str, tuple[str, str]] = {}
    for member, family in families.items():
        if family.affiliated:
            other, spelling = spellings.setdefault(bare(family.name), (member, family.name))
            if spelling != family.name:
                raise Refusal(
                    f"{other}'s family {spelling!r} and {member}'s {family.name!r} differ only by case or spacing: "
                    "with member.amend, spell them alike if they are one family, or rename one if they are two"
                )


def issue_estimates(state: State, command: IssueEstimates) -> Iterator[Event]:
    sizing, steadiness = conduct(state, command, state.today)
    yield EstimatesIssued(sizing=sizing, stability=steadiness)


def assess(state: State, command: AssessFacility) -> Iterator[Event]:
    in_effect = state.sizing.aggregate_total
    sizing, steadiness = conduct(state, command, state.today)
    increase = sizing.aggregate_total - in_effect
    yield FacilityAssessed(
        sizing=sizing,
        stability=steadiness,
        total_in_effect=in_effect,
        approval_needed=approver_of(increase, state.rules).level if increase > 0 else None,
        conclusion=command.conclusion,
    )
