"""Telling the services above what only allocation knows: what could still be charged, and what money in hand met."""

from collections.abc import Iterator
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.events.outlook import BoardUse, BookOutlook, OutlookChanged
from backstop.money import Cents
from backstop_allocation.caps import room_in_round
from backstop_allocation.in_hand import not_noticed
from backstop_allocation.plan import Book, Plan
from backstop_allocation.run import Run
from backstop_allocation.state import State


def publish_outlook(state: State, _: object = None) -> Iterator[Event]:
    plan, run = state.plan, state.run()
    unnoticed: dict[str, dict[str, Cents]] = {}
    for division, event, fall in plan.falls():
        if fall.awaiting_contribution or fall.awaiting_round or fall.unallocated:
            parts = not_noticed(plan, event, division, services=False)
            unnoticed.setdefault(division, {})[event] = sum(amount for _, amount in parts)
    outlook = OutlookChanged(
        books=[_of_book(run, book) for book in plan.books_in_order()],
        not_noticed=unnoticed,
        paid_up={
            division: sorted(m for m in members if (own := plan.withdrawal(m, division)) and own.room <= 0)
            for division, members in sorted(plan.withdrawals.items())
        },
        spared=_spared(plan),
        receipts_met=plan.receipts_met,
        met_early=plan.met_early,
        board_used=[
            BoardUse(event=purpose or None, division=division, event_period=fall.event_period, amount=amount)
            for division, _, fall in plan.falls()
            for purpose, amount in fall.board.items()
        ],
    )
    if outlook != state.outlook:
        yield outlook


def _of_book(run: Run, book: Book) -> BookOutlook:
    now, falls = max(1, len(book.rounds)), run.plan.waterfalls.get(book.division, {}).values()
    pending = any(fall.awaiting_contribution for fall in falls if fall.event_period == book.event_period)
    withdrawn = run.plan.withdrawals.get(book.division, {})
    limit = run.rulebook.loss_allocation.broker_limit
    limited = (m for m, entry in book.roster.items() if m in withdrawn or (limit and entry.kind in limit.value.kinds))
    return BookOutlook(
        division=book.division,
        event_period=book.event_period,
        service=book.service,
        withdrawal_deadline=book.rounds[-1].withdrawal_deadline if book.rounds else None,
        has_waiting=any(loss.waiting or loss.unallocated for loss in book.losses) or (pending and not book.service),
        closed_to=[
            m for m in limited if not (room_in_round(run, book, m, now) or room_in_round(run, book, m, now + 1))
        ],
    )


def _spared(plan: Plan) -> dict[str, dict[str, dict[date, Cents]]]:
    """By the day on which each loss was reported, from which interest runs."""
    found: dict[str, dict[str, dict[date, Cents]]] = {}
    for book in plan.books_in_order():
        for member, parts in book.spared.items():
            for spared in parts:
                own, day = (
                    found.setdefault(book.division, {}).setdefault(member, {}),
                    book.losses[spared.loss].reported_on,
                )
                own[day] = own.get(day, 0) + spared.amount
    return found
