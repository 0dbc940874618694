"""CCIT joint accounts (GSD Rule 3B §7)."""

from collections.abc import Collection, Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.members import InstructJointAccount
from backstop.service import Refusal
from backstop_membership.events import JointAccountInstructed
from backstop_membership.state import State

JOINT_ACCOUNT, CCIT_MEMBER = "ccit_joint_account", "ccit"


def instruct(state: State, command: InstructJointAccount) -> Iterator[Event]:
    if state.membership(command.account, command.division).kind != JOINT_ACCOUNT:
        raise Refusal(f"{command.account} was not admitted as a {JOINT_ACCOUNT}")
    for member, share in command.shares.items():
        if state.membership(member, command.division).kind != CCIT_MEMBER:
            raise Refusal(f"{member} is not a CCIT member")
        if share <= 0:
            raise Refusal(f"{member}'s share must be more than zero")
    yield JointAccountInstructed(**dict(command))


def check_counterparties(state: State, event: str, division: str, counterparties: Collection[str]) -> None:
    """Each must be someone to whom a charge can be addressed."""
    state.check_members(division, counterparties)
    for name in counterparties:
        if name == state.events[event].defaulter:
            raise Refusal(f"{name} is the defaulter, and cannot be its own counterparty")
        membership = state.members[division][name]
        if membership.kind == JOINT_ACCOUNT and not membership.joint_shares:
            raise Refusal(f"the joint account {name} has no allocation instructions: send joint_account.instruct first")
