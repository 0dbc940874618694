"""What withdrawing has spared a member, which it must pay before FICC readmits it (GSD Rule 4 §7)."""

from collections.abc import Iterator, Mapping

from backstop.money import Cents
from backstop.splits import split_within
from backstop_allocation.caps import broker_limit, left_before, room_in_round, room_under_cap, shares_event
from backstop_allocation.facts import Readmitted
from backstop_allocation.plan import Book, QueuedLoss, Spared
from backstop_allocation.run import Run
from backstop_allocation.workings import Entry, Repaid, SparedSettled


def spared_by_caps(
    run: Run, book: Book, loss: QueuedLoss, round: int, amount: Cents, charged: Mapping[str, Cents]
) -> dict[str, Cents]:
    """Share the amount as if nobody had withdrawn. A member is spared that share, less what it is `charged`."""
    withdrawn = run.plan.withdrawals.get(book.division)
    if run.rulebook.clearing_fund.readmission_interest_margin is None or loss.requeued or not withdrawn:
        return {}
    sharing = [m for m in book.roster if shares_event(run, book, loss.event, m) and not left_before(run, book, m)]
    protected = [m for m in sharing if room_in_round(run, book, m, round) < room_under_cap(run, book, m, round)]
    if not protected:
        return {}
    weights = {member: book.roster[member].average_rfd for member in sharing}
    shares = split_within(amount, weights, {member: _most(run, book, member, amount) for member in sharing})
    spared = {member: shares.get(member, 0) - charged.get(member, 0) for member in protected}
    return {member: part for member, part in spared.items() if part > 0}


def _most(run: Run, book: Book, member: str, amount: Cents) -> Cents:
    """Staying has no cap but the broker's, since rounds go on until the loss is allocated."""
    limit = broker_limit(run.rulebook, book.division, book.roster[member].kind)
    if limit is None:
        return amount
    return max(0, limit - book.charged(member) - sum(spared.amount for spared in book.spared.get(member, ())))


def readmit(run: Run, fact: Readmitted) -> Iterator[Entry]:
    """The member takes over what it was spared from those who bore it. The defaulter owes as before."""
    yield fact
    for book in run.plan.books_in_order() if fact.repays else ():
        for spared in book.spared.get(fact.member, ()) if book.division == fact.division else ():
            yield from _take_over(run, book, fact.member, spared)
    yield SparedSettled(day=run.today, member=fact.member, division=fact.division)


def _take_over(run: Run, book: Book, member: str, spared: Spared) -> Iterator[Entry]:
    """From the round that shared it without the member. If that is not enough, from what is unallocated."""
    owed, loss = spared.amount, book.losses[spared.loss]
    fall = run.plan.waterfalls[book.division][loss.event]
    where = {"day": run.today, "book": book.key, "loss": spared.loss, "member": member}
    for round in book.rounds[spared.round - 1 :]:
        borne: dict[str, Cents] = {}
        for sharing in (sharing for sharing in round.sharings if sharing.loss == spared.loss):
            for other, share in sharing.shares.items():
                if other != member and not any(
                    own[:2] == (round.number, spared.loss) for own in book.spared.get(other, ())
                ):
                    borne[other] = borne.get(other, 0) + share
        room = {
            other: min(share, round.charged[other] - round.repaid.get(other, 0), fall.charges[other])
            for other, share in borne.items()
        }
        if others := split_within(owed, borne, room):
            yield Repaid.model_validate(where | {"round": round.number, "others": others, "unallocated": 0})
            owed -= sum(others.values())
    if unallocated := min(owed, loss.unallocated):
        following = len(book.rounds) + 1
        yield Repaid.model_validate(where | {"round": following, "others": {}, "unallocated": unallocated})
