"""The former rules beside the new ones, by division and by member."""

from collections.abc import Iterator
from typing import NamedTuple

from backstop.money import Cents
from backstop_allocation.queries import State
from backstop_views.former.replay import Tally


class Line(NamedTuple):
    """`division` is None on a line for the whole house."""

    item: str
    division: str | None
    member: str | None
    former: Cents
    new: Cents


def tally_new_rules(state: State) -> Tally:
    """What still waits, for a round or a capital figure, counts as not allocated.

    A charge that a defaulter left unpaid is borne by those who were then charged for it, and is not counted twice.
    """
    tally = Tally()
    for division, waterfalls in state.waterfalls.items():
        for fall in waterfalls.values():
            tally.contribution[division] += fall.contribution
            tally.members[division].update(fall.charges)
            tally.unallocated[division] += fall.awaiting_contribution + fall.awaiting_round + fall.unallocated
            tally.met_by_later_money[division] += fall.met_by_recoveries + fall.met_by_receipts
        for member, account in state.accounts.get(division, {}).items():
            if account.moved_to_default:
                tally.members[division][member] -= account.moved_to_default
    return tally


def compare(former: Tally, new: Tally) -> Iterator[Line]:
    divisions = sorted({*former.members, *new.members})
    yield Line("corporate_contribution", None, None, former.contribution.total(), new.contribution.total())
    for name in divisions:
        yield Line("corporate_contribution", name, None, former.contribution[name], new.contribution[name])
    for name in divisions:
        yield Line("members", name, None, former.members[name].total(), new.members[name].total())
    for name in divisions:
        if former.unallocated[name] or new.unallocated[name]:
            yield Line("not_allocated", name, None, former.unallocated[name], new.unallocated[name])
    for name in divisions:
        if new.met_by_later_money[name]:
            yield Line("met_before_notice", name, None, 0, new.met_by_later_money[name])
    for name in divisions:
        for member in sorted({*former.members[name], *new.members[name]}):
            yield Line("member", name, member, former.members[name][member], new.members[name][member])
