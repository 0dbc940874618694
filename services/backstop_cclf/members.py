"""What cclf takes from membership, and the members that a command may name."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Command, Event
from backstop.contracts.events.membership import LossEventDeclared, MemberAdmitted, MembershipEndChanged
from backstop.service import Refusal, some_of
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
    if strangers := sorted(set(names) - state.members.keys()):
        are = "is not a member" if len(strangers) == 1 else "are not members"
        raise Refusal(f"{some_of(strangers)} {are} of {state.rules.division}")
