"""Losses that arise with no command. They cannot be refused, so they wait until they can be shared."""

from collections import Counter
from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events.clearing_fund import LossHeld
from backstop.service import Refusal
from backstop_membership.events import HeldLossesReleased
from backstop_membership.restatement import Restatement, with_change
from backstop_membership.rosters import freeze_rosters
from backstop_membership.state import State
from backstop_membership.waterfall import start_waterfall

_REASONS = {
    "service": "less of a service's loss is left for the general waterfall",
    "unpaid_allocation": "notices that were moved to a default have been credited",
}


def release(state: State, _: object) -> Iterator[Event]:
    """An event's losses that are ready together are simultaneous. One that a restatement lowered is restated."""
    for event, origin in dict.fromkeys((loss.event, loss.origin) for loss in state.held):
        held = [loss for loss in state.held if (loss.event, loss.origin) == (event, origin)]
        losses: Counter[str] = Counter()
        for loss in held:
            losses[loss.division] += loss.amount
        more, less = +losses, -losses
        try:
            rosters = freeze_rosters(state, event, sorted(more))
        except Refusal as refusal:
            if held[-1].reason != str(refusal):
                yield LossHeld(event=event, reason=str(refusal))
            continue
        yield from rosters
        yield HeldLossesReleased(event=event, origin=origin)
        if more:
            yield from start_waterfall(state, event, origin, more)
        if less:
            restatement = Restatement(state, _REASONS[origin])
            for division, amount in sorted(less.items()):
                restatement.add(event, division, with_change(state.events[event].history[division], origin, -amount))
            yield from restatement.events()
