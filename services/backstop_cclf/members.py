"""What cclf takes from membership, and the members that a command may name."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Command, Event
from backstop.contracts.events.membership import LossEventDeclared, MemberAdmitted, MembershipEndChanged
from backstop.service import refuse_strangers
from backstop_cclf.state import State


def only_with_a_cclf(state: State, command: Command) -> Iterable[Event]:
    """Comes before every command's own rule, so that a house with no CCLF says that and nothing else."""
    _ = state.rules
    return ()


def remember_member(state: State, event: MemberAdmitted | MembershipEndChanged) -> Iterator[Event]:
    if state.rulebook.cclf and event.division == state.rules.division:
        yield event


def remember_loss_event(state: State, event: LossEventDeclared) -> Iterator[Event]:
    if state.rulebook.cclf:
        yield event


def check_members(state: State, names: Iterable[str]) -> None:
    refuse_strangers(names, state.members, state.rules.division)
