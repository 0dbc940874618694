"""What others may ask of intake."""

from dataclasses import replace

from backstop_intake.seen import FirstUse, SeenCommands
from backstop_intake.state import State

__all__ = ["FirstUse", "State", "first_use", "with_no_ids_used"]


def first_use(state: State, source: str, id: str) -> FirstUse | None:
    """The command that took this id, if one has."""
    return state.seen.find(source, id)


def with_no_ids_used(state: State) -> State:
    """For a what-if, which has ids of its own and need not copy millions of others."""
    return replace(state, seen=SeenCommands())
