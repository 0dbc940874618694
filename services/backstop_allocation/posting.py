"""How each step of the journal moves the plan on. It decides nothing, so it reads any edition's steps alike."""

from collections.abc import Iterable
from functools import singledispatch

from backstop.money import Cents, add_to
from backstop_allocation import facts, workings
from backstop_allocation.facts import Step
from backstop_allocation.plan import Book, Pending, Plan, QueuedLoss, Round, Sharing, Spared, Waterfall, Withdrawal


def post(plan: Plan, step: Step) -> None:
    _post(step, plan)
    plan.length += 1


def posted(plan: Plan, steps: Iterable[Step]) -> Plan:
    """A new plan from these steps, with the same rosters."""
    fresh = plan.blank()
    for step in steps:
        post(fresh, step)
    return fresh


@singledispatch
def _post(step: Step, plan: Plan) -> None:
    """The other facts change nothing by themselves."""


@_post.register
def _declared(step: facts.Declared, plan: Plan) -> None:
    for division, event_period in step.event_periods.items():
        plan.waterfalls.setdefault(division, {})[step.event] = Waterfall(event_period, step.defaulter)
        if step.defaulter is not None:
            plan.defaults.setdefault(division, {})[step.defaulter] = step.event


@_post.register
def _reported(step: facts.Reported, plan: Plan) -> None:
    plan.weights[step.report] = {loss.division: loss.aggregate_average_rfd for loss in step.losses}
    for loss in step.losses:
        fall = plan.waterfalls[loss.division][step.event]
        fall.at = plan.length if fall.at is None else fall.at
        if step.origin == "service":
            fall.awaiting_general_waterfall -= loss.reported
        else:
            fall.reported += loss.reported
        if step.origin == "unpaid_allocation":
            fall.unpaid_allocations += loss.reported
        fall.defaulters_resources += loss.reported - loss.remaining
        fall.awaiting_contribution += loss.remaining
        fall.pending[step.report] = Pending(step.day, loss)


@_post.register
def _off_market_reported(step: facts.OffMarketReported, plan: Plan) -> None:
    fall, amount = plan.waterfalls[step.division][step.event], sum(step.loss.charges.values())
    fall.reported += amount
    fall.off_the_market += amount
    fall.off_market.append(step.loss)
    add_to(fall.charges, step.loss.charges)


@_post.register
def _service_reported(step: facts.ServiceReported, plan: Plan) -> None:
    fall = plan.waterfalls[step.division][step.event]
    fall.reported += step.loss.reported
    fall.defaulters_resources += step.loss.deposit_applied


@_post.register
def _recovered(step: facts.Recovered, plan: Plan) -> None:
    plan.waterfalls[step.division][step.event].recoveries += step.amount


@_post.register
def _topped_up(step: facts.ToppedUp, plan: Plan) -> None:
    add_to(plan.board, {step.purpose: step.amount})


def _spend(plan: Plan, fall: Waterfall, board: dict[str, Cents]) -> None:
    add_to(plan.board, {purpose: -amount for purpose, amount in board.items()})
    add_to(fall.board, board)
    fall.contribution += sum(board.values())


@_post.register
def _contributed(step: workings.Contributed, plan: Plan) -> None:
    fall = plan.waterfalls[step.division][step.event]
    pending = fall.pending.pop(step.report)
    fall.awaiting_contribution -= pending.unmet
    fall.contribution += step.contribution
    _spend(plan, fall, step.board)
    fall.for_members += pending.unmet - step.contribution - sum(step.board.values())
    if pending.loss.counterparty_losses:
        fall.figures[step.report] = pending.loss


@_post.register
def _figures_foreseen(step: workings.FiguresForeseen, plan: Plan) -> None:
    plan.waterfalls[step.loss.division][step.event].figures[step.report] = step.loss


@_post.register
def _tier_two_shared(step: workings.TierTwoShared, plan: Plan) -> None:
    fall = plan.waterfalls[step.division][step.event]
    fall.tier_two += sum(step.changes.values())
    add_to(fall.tier_two_shares, step.changes)
    add_to(fall.charges, step.changes)


def _take_from(loss: QueuedLoss, fall: Waterfall, waiting: Cents = 0, unallocated: Cents = 0) -> None:
    loss.waiting -= waiting
    fall.awaiting_round -= waiting
    loss.unallocated -= unallocated
    fall.unallocated -= unallocated


@_post.register
def _met(step: workings.Met, plan: Plan) -> None:
    fall = plan.waterfalls[step.division][step.event]
    if step.report is not None:
        fall.pending[step.report].met += step.amount
        fall.awaiting_contribution -= step.amount
        add_to(plan.met_early.setdefault(step.report, {}), {step.division: step.amount})
    elif step.book is not None:
        loss = plan.books[step.book].losses[step.loss]
        waiting = min(step.amount, loss.waiting)
        _take_from(loss, fall, waiting, step.amount - waiting)
    if step.purpose is not None:
        _spend(plan, fall, {step.purpose: step.amount})
    elif step.receipt is not None:
        fall.defaulters_resources += step.amount
        fall.met_by_receipts += step.amount
        plan.receipts_met[step.receipt] = plan.receipts_met.get(step.receipt, 0) + step.amount
    else:
        fall.met_by_recoveries += step.amount


@_post.register
def _recovery_credited(step: workings.RecoveryCredited, plan: Plan) -> None:
    fall = plan.waterfalls[step.division][step.event]
    add_to(fall.recovered, step.shares)
    for member, own_default in step.redirected.items():
        add_to(fall.redirected, {member: step.shares[member]})
        plan.waterfalls[step.division][own_default].recoveries += step.shares[member]


@_post.register
def _queued(step: workings.Queued, plan: Plan) -> None:
    book = plan.books[step.book]
    book.losses.append(QueuedLoss(step.event, step.report, step.reported_on, step.amount))
    plan.waterfalls[book.division][step.event].awaiting_round += step.amount


@_post.register
def _opened(step: workings.Opened, plan: Plan) -> None:
    plan.books[step.book].rounds.append(Round(step.round, step.day, step.withdrawal_deadline, plan.length))


@_post.register
def _dated(step: workings.Dated, plan: Plan) -> None:
    for round, dates in zip(plan.books[step.book].rounds, step.rounds, strict=True):
        round.opened_on, round.withdrawal_deadline = dates


def _loss_of(step: workings.Shared | workings.Left | workings.Repaid, plan: Plan) -> tuple[Book, QueuedLoss, Waterfall]:
    book = plan.books[step.book]
    return book, book.losses[step.loss], plan.waterfalls[book.division][book.losses[step.loss].event]


def _note_spared(step: workings.Shared | workings.Left, book: Book) -> None:
    for member, amount in step.spared.items():
        book.spared.setdefault(member, []).append(Spared(step.round, step.loss, amount))


@_post.register
def _shared(step: workings.Shared, plan: Plan) -> None:
    (book, loss, fall), amount = _loss_of(step, plan), sum(step.shares.values())
    _take_from(loss, fall, waiting=amount)
    if book.service:
        fall.service_participants += amount
    else:
        fall.tier_one += amount
    add_to(fall.charges, step.shares)
    add_to(book.rounds[-1].charged, step.shares)
    book.rounds[-1].sharings.append(Sharing(plan.length, step.loss, step.shares))
    _note_spared(step, book)
    for member, withdrawals in plan.withdrawals.get(book.division, {}).items():
        for withdrawal in withdrawals:
            withdrawal.room -= step.shares.get(member, 0) if withdrawal.service == book.service else 0


@_post.register
def _left(step: workings.Left, plan: Plan) -> None:
    book, loss, fall = _loss_of(step, plan)
    _take_from(loss, fall, step.amount, 0 if book.service else -step.amount)
    if book.service:
        loss.passed_on += step.amount
        fall.awaiting_general_waterfall += step.amount
    _note_spared(step, book)


@_post.register
def _reallocated(step: facts.Reallocated, plan: Plan) -> None:
    book = plan.books.get(step.book)
    for loss in book.losses if book else ():
        loss.requeued |= bool(loss.unallocated)
        _take_from(
            loss, plan.waterfalls[plan.books[step.book].division][loss.event], -loss.unallocated, loss.unallocated
        )


@_post.register
def _repaid(step: workings.Repaid, plan: Plan) -> None:
    (book, loss, fall), amount = _loss_of(step, plan), step.unallocated + sum(step.others.values())
    _take_from(loss, fall, unallocated=step.unallocated)
    fall.tier_one += step.unallocated
    add_to(fall.charges, {member: -part for member, part in step.others.items()} | {step.member: amount})
    add_to(book.readmitted, {step.member: amount})
    if step.others:
        add_to(book.rounds[step.round - 1].repaid, step.others)


@_post.register
def _cap_fixed(step: workings.CapFixed, plan: Plan) -> None:
    own = plan.withdrawals.setdefault(step.division, {}).setdefault(step.member, [])
    own.append(Withdrawal(step.withdrawal, step.service, step.effective_date, step.room))


@_post.register
def _withdrawn(step: workings.Withdrawn, plan: Plan) -> None:
    [withdrawal] = (w for w in plan.withdrawals_of(step.member, step.division) if w.number == step.withdrawal)
    withdrawal.last_rounds, withdrawal.bound_through = step.last_rounds, step.bound_through


def _forget_spared(plan: Plan, member: str, division: str) -> None:
    if plan.withdrawal(member, division) is None:
        for book in plan.books.values():
            if book.division == division:
                book.spared.pop(member, None)


@_post.register
def _voided(step: facts.Voided, plan: Plan) -> None:
    own = plan.withdrawals_of(step.member, step.division)
    own[:] = [withdrawal for withdrawal in own if withdrawal.number != step.withdrawal]
    _forget_spared(plan, step.member, step.division)


@_post.register
def _readmitted(step: facts.Readmitted, plan: Plan) -> None:
    for withdrawal in plan.withdrawals_of(step.member, step.division):
        if withdrawal.last_rounds is not None:
            withdrawal.readmitted_on = withdrawal.readmitted_on or step.day


@_post.register
def _settled(step: workings.SparedSettled, plan: Plan) -> None:
    _forget_spared(plan, step.member, step.division)
