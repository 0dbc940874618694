"""Crediting a later recovery to those who bore the loss (GSD Rule 4 §7; NSCC Rule 4 §10)."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.allocation import RecordRecovery
from backstop.contracts.events.allocation import RecoveryShared
from backstop.money import usd
from backstop.service import Refusal
from backstop.splits import split_within
from backstop_allocation.state import State

# No member's id is empty.
CORPORATION = ""


def record_recovery(state: State, command: RecordRecovery) -> Iterator[Event]:
    """In proportion to the charges. However recoveries are divided up, nobody gets back more than its own."""
    waterfall = state.waterfalls.get(command.division, {}).get(command.event)
    if waterfall is None:
        raise Refusal(f"there is no event {command.event} in {command.division}")
    charges = {CORPORATION: waterfall.contribution} | waterfall.charges
    unrecovered = {name: charge - waterfall.recovered.get(name, 0) for name, charge in charges.items()}
    if command.amount > (most := sum(unrecovered.values())):
        raise Refusal(
            f"a recovery of {usd(command.amount)} is more than the {usd(most)} "
            f"charged for {command.event} in {command.division} and not yet recovered"
        )
    credits = split_within(command.amount, charges, unrecovered)
    corporation = credits.pop(CORPORATION, 0)
    yield RecoveryShared(event=command.event, division=command.division, corporation=corporation, members=credits)
