"""Noticing the difference between the plan as it was and as it is. More is a demand, and less a credit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events import allocation, credits
from backstop.money import Cents, add_to, changes
from backstop_allocation.accounts import Basis
from backstop_allocation.credits import issue_credits
from backstop_allocation.demands import issue_demands
from backstop_allocation.plan import CORPORATION, Book, Plan, Waterfall
from backstop_allocation.state import State

Amounts = dict[str, Cents]
# A division, an Event Period and an event.
Loss = tuple[str, date, str]


@dataclass
class Totals:
    """All that members have been told of a plan. `charges` are by member, and `events` the same by event."""

    charges: dict[Basis, Amounts] = field(default_factory=dict)
    events: dict[Basis, Amounts] = field(default_factory=dict)
    corporation: dict[Loss, Amounts] = field(default_factory=dict)
    recovered: dict[Loss, tuple[Amounts, Amounts, Cents]] = field(default_factory=dict)
    unallocated: dict[tuple[str, date], Cents] = field(default_factory=dict)
    passed_on: dict[tuple[str, str], Amounts] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> "Totals":
        totals = cls()
        for division, event, fall in plan.falls():
            totals._add_waterfall((division, fall.event_period, event), fall)
        for book in plan.books.values():
            totals._add_book(book)
        return totals

    def _add_waterfall(self, loss: Loss, fall: Waterfall) -> None:
        division, period, event = loss
        self.charges[Basis(division, period, event=event)] = dict(fall.tier_two_shares)
        off_market = self.charges[Basis(division, period, event=event, off_the_market=True)] = dict[str, Cents]()
        for part in fall.off_market:
            add_to(off_market, part.charges)
        board = sum(fall.board.values())
        self.corporation[loss] = {"own": fall.contribution - board, "board": board}
        credited = {name: share - fall.redirected.get(name, 0) for name, share in fall.recovered.items()}
        self.recovered[loss] = credited, dict(fall.redirected), fall.met_by_recoveries + fall.in_hand

    def _add_book(self, book: Book) -> None:
        for round in book.rounds:
            basis = Basis(book.division, book.event_period, book.service, round.number)
            self.charges[basis], self.events[basis] = changes(round.repaid, round.charged), {}
            for sharing in round.sharings:
                add_to(self.events[basis], {book.losses[sharing.loss].event: sum(sharing.shares.values())})
        self.charges[Basis(book.division, book.event_period, book.service)] = dict(book.readmitted)
        for loss in book.losses:
            if book.service:
                add_to(self.passed_on.setdefault((book.division, book.service), {}), {loss.event: loss.passed_on})
            else:
                period = book.division, book.event_period
                self.unallocated[period] = self.unallocated.get(period, 0) + loss.unallocated


def notice_differences(state: State, before: Totals, why_more: str | None, why_less: str) -> Iterator[Event]:
    """Credits go first, so that what a member has overpaid meets what more it is asked for."""
    after = Totals.of(state.plan)
    yield from _corporation(state, before, after)
    bases = sorted(before.charges.keys() | after.charges.keys(), key=_in_order)
    moved = {b: found for b in bases if (found := changes(before.charges.get(b, {}), after.charges.get(b, {})))}
    yield from issue_credits(state, moved, why_less)
    for division, period, service, round, *_ in sorted(before.events.keys() - after.events.keys(), key=_in_order):
        yield credits.RoundCancelled(division=division, event_period=period, service=service, round=round or 0)
    yield from _passed_on(before, after)
    for basis, found in moved.items():
        if more := {member: amount for member, amount in found.items() if amount > 0}:
            was, now = before.events.get(basis), after.events.get(basis, {})
            events = [event for event, amount in now.items() if amount > (was or {}).get(event, 0)] or list(now)
            yield from issue_demands(state, basis, events, more, first_in_round=was is None, reason=why_more)
    for division, period in sorted(before.unallocated.keys() | after.unallocated.keys()):
        if change := after.unallocated.get((division, period), 0) - before.unallocated.get((division, period), 0):
            kind = allocation.LossUnallocated if change > 0 else credits.UnallocatedReduced
            yield kind(division=division, event_period=period, amount=abs(change))
    yield from _recoveries(before, after)


def _in_order(basis: Basis) -> tuple[date, str, int, str, bool]:
    return (
        basis.event_period,
        basis.service or basis.division,
        basis.round or 0,
        basis.event or "",
        basis.off_the_market,
    )


def _corporation(state: State, before: Totals, after: Totals) -> Iterator[Event]:
    for kind, sign in (credits.ContributionRestored, -1), (credits.ContributionUsed, 1):
        for loss in before.corporation | after.corporation:
            found = changes(before.corporation.get(loss, {}), after.corporation.get(loss, {}))
            own, board = (max(0, sign * found.get(source, 0)) for source in ("own", "board"))
            if own or board:
                division, period, event = loss
                reduction = next((reduction for reduction in state.reductions if period <= reduction.until), None)
                yield kind(
                    event=event,
                    division=division,
                    event_period=period,
                    amount=own + board,
                    from_board=board,
                    remaining=reduction.remaining if reduction else 0,
                    reduced_until=reduction.until if reduction and not reduction.undone else None,
                )


def _passed_on(before: Totals, after: Totals) -> Iterator[Event]:
    for where in sorted(before.passed_on.keys() | after.passed_on.keys()):
        for event, change in changes(before.passed_on.get(where, {}), after.passed_on.get(where, {})).items():
            kind = allocation.ServiceLossPassedOn if change > 0 else credits.ServiceLossTakenBack
            yield kind(event=event, division=where[0], service=where[1], amount=abs(change))


def _recoveries(before: Totals, after: Totals) -> Iterator[Event]:
    for loss in before.recovered | after.recovered:
        was, now = (totals.recovered.get(loss, ({}, {}, 0)) for totals in (before, after))
        members, redirected, met = changes(was[0], now[0]), changes(was[1], now[1]), now[2] - was[2]
        if members or redirected or met:
            corporation = members.pop(CORPORATION, 0)
            yield allocation.RecoveryShared(
                event=loss[2],
                division=loss[0],
                corporation=corporation,
                members=members,
                met=met,
                redirected=redirected,
            )
