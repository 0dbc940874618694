"""Losses that arise with no command. They cannot be refused, so they wait until they can be shared."""

from collections import Counter
from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.clearing_fund import LossHeld
from backstop.service import Refusal
from backstop_membership.events import HeldLossesReleased
from backstop_membership.rosters import freeze_rosters
from backstop_membership.state import State
from backstop_membership.waterfall import start_waterfall


def release(state: State, _: object) -> Iterator[Event]:
    """An event's losses that are ready together are simultaneous."""
    for event, origin in dict.fromkeys((loss.event, loss.origin) for loss in state.held):
        held = [loss for loss in state.held if (loss.event, loss.origin) == (event, origin)]
        losses: Counter[str] = Counter()
        for loss in held:
            losses[loss.division] += loss.amount
        try:
            rosters = freeze_rosters(state, event, sorted(losses))
        except Refusal as refusal:
            if held[-1].reason != str(refusal):
                yield LossHeld(event=event, reason=str(refusal))
            continue
        yield from rosters
        yield HeldLossesReleased(event=event, origin=origin)
        yield from start_waterfall(state, event, origin, losses)
