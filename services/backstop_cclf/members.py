"""What cclf takes from membership, and the members that a command may name."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Command, Event
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossEventRescinded,
    MemberAdmitted,
    MemberAmended,
    MembershipEndChanged,
)
from backstop.service import refuse_strangers
from backstop_cclf.monitoring import monitor_history
from backstop_cclf.state import State


def only_with_a_cclf(state: State, command: Command) -> Iterable[Event]:
    """Comes before every command's own rule, so that a house with no CCLF says that and nothing else."""
    _ = state.rules
    return ()


def remember_member(state: State, event: MemberAdmitted | MembershipEndChanged) -> Iterator[Event]:
    if state.rulebook.cclf and event.division == state.rules.division:
        yield event


def amend_member(state: State, event: MemberAmended) -> Iterator[Event]:
    """In another family, its recorded needs add to other members'."""
    if state.rulebook.cclf and event.division == state.rules.division:
        moved = state.members[event.member].family != event.family
        yield event
        if moved:
            yield from monitor_history(state, event.member)


def remember_loss_event(state: State, event: LossEventDeclared | LossEventRescinded) -> Iterator[Event]:
    if state.rulebook.cclf:
        yield event


def check_members(state: State, names: Iterable[str]) -> None:
    refuse_strangers(names, state.members, state.rules.division)
