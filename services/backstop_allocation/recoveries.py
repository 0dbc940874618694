"""Crediting a later recovery to those who bore the loss (GSD Rule 4 §7; NSCC Rule 4 §10)."""

from collections.abc import Iterator

from backstop.splits import split_within
from backstop_allocation.in_hand import meet
from backstop_allocation.plan import CORPORATION
from backstop_allocation.run import Run
from backstop_allocation.workings import Entry, RecoveryCredited

# Two defaulters that were charged for each other pass a credit to and fro, and with few other payers it hardly shrinks.
MOST_REDIRECTIONS = 200


def spend_recoveries(run: Run, event: str, division: str) -> Iterator[Entry]:
    """What is in hand first meets what is not yet noticed. The rest is credited in proportion to the charges.

    However recoveries are divided up, nobody gets back more than its own. A defaulter that still owes gets
    nothing: its share is a recovery on its own default.
    """
    falls, events, turn = run.plan.waterfalls[division], [event], 0
    while events:
        fall, turn = falls[event := events.pop(0)], turn + 1
        if fall.in_hand <= 0:
            continue
        yield from meet(run, event, division, fall.in_hand)
        charges = {CORPORATION: fall.contribution} | fall.charges
        unrecovered = {name: max(0, charge - fall.recovered.get(name, 0)) for name, charge in charges.items()}
        shares = split_within(fall.in_hand, charges, unrecovered)
        defaults = run.plan.defaults.get(division, {}) if turn <= MOST_REDIRECTIONS else {}
        for member, own in defaults.items():
            if part := min(shares.get(member, 0), max(0, falls[own].claim)):
                yield RecoveryCredited(
                    day=run.today, event=event, division=division, shares={member: part}, redirected={member: own}
                )
                shares[member] -= part
                events.append(own)
        if shares := {name: share for name, share in shares.items() if share}:
            yield RecoveryCredited(day=run.today, event=event, division=division, shares=shares)
