"""Money that comes before the notice: no round opens for what is already in hand (GSD Rule 4 §§6, 7, 7a)."""

from collections.abc import Iterator, Mapping
from typing import Any

from backstop.money import Cents
from backstop.splits import in_turn, share_between_divisions
from backstop_allocation.plan import ANY_EVENT, Plan
from backstop_allocation.run import Run
from backstop_allocation.workings import Entry, Met


def board_shares(plan: Plan, event: str, report: int, unmet: Mapping[str, Cents]) -> dict[str, dict[str, Cents]]:
    """By division and purpose, the Board's money for one report."""
    return from_board(plan.board, event, unmet, plan.weights[report])


def from_board(
    board: Mapping[str, Cents], event: str, unmet: Mapping[str, Cents], weights: Mapping[str, Cents]
) -> dict[str, dict[str, Cents]]:
    """What is for the event goes first. Divisions share it as they share the Corporate Contribution."""
    found: dict[str, dict[str, Cents]] = {division: {} for division in unmet}
    for purpose in (event, ANY_EVENT):
        if board.get(purpose, 0) > 0:
            left = {division: amount - sum(found[division].values()) for division, amount in unmet.items()}
            for division, share in share_between_divisions(board[purpose], left, {d: weights[d] for d in left}).items():
                found[division][purpose] = share
    return found


def spend_board_money(run: Run) -> Iterator[Entry]:
    """On what waits for a round, oldest report first, and then on what is unallocated."""
    for figure in ("waiting", "unallocated") if any(run.plan.board.values()) else ():
        by_report: dict[tuple[int, str], dict[str, tuple[str, int, Cents]]] = {}
        for book in run.plan.books.values():
            for place, loss in enumerate(book.losses):
                if loss.report is not None and (amount := getattr(loss, figure)):
                    by_report.setdefault((loss.report, loss.event), {})[book.division] = book.key, place, amount
        for (report, event), losses in sorted(by_report.items()):
            shares = board_shares(run.plan, event, report, {division: own[2] for division, own in losses.items()})
            for division, (key, place, _) in sorted(losses.items()):
                for purpose, amount in shares[division].items():
                    yield Met(
                        day=run.today,
                        event=event,
                        division=division,
                        amount=amount,
                        book=key,
                        loss=place,
                        purpose=purpose,
                    )


def not_noticed(plan: Plan, event: str, division: str, services: bool) -> list[tuple[dict[str, Any], Cents]]:
    """Where each part is, in the order in which money meets it. It takes in the `services`' rounds if asked to."""
    fall = plan.waterfalls[division][event]
    books = [book for book in plan.books_in_order() if book.division == division and (services or not book.service)]
    queued = [
        ({"book": book.key, "loss": place}, loss)
        for book in books
        for place, loss in enumerate(book.losses)
        if loss.event == event
    ]
    return [
        *(({"report": report}, pending.unmet) for report, pending in fall.pending.items()),
        *((where, loss.waiting) for where, loss in queued),
        *((where, loss.unallocated) for where, loss in queued),
    ]


def meet(run: Run, event: str, division: str, amount: Cents, receipt: int | None = None) -> Iterator[Entry]:
    """With a recovery or a receipt. A receipt is no resource of a service's waterfall (NSCC Rule 4 §13)."""
    parts = not_noticed(run.plan, event, division, services=receipt is None)
    for place, part in in_turn(amount, enumerate(amount for _, amount in parts)).items():
        yield Met(day=run.today, event=event, division=division, amount=part, receipt=receipt, **parts[place][0])
