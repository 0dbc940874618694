"""Rounds, and withdrawals from them."""

from backstop.contracts.events.allocation import (
    CapSpared,
    WithdrawalDeadlineExtended,
    WithdrawalSubmitted,
    WithdrawalVoided,
)
from backstop.contracts.events.membership import (
    MemberReadmitted,
    RosterFrozen,
)
from backstop.money import Cents, add_to
from backstop.service import Evolve
from backstop_allocation.events import LossesRequeued, LossLeft, LossQueued, LossShared, RoundOpened
from backstop_allocation.state import Book, QueuedLoss, Round, State, Withdrawal

evolve = Evolve[State]()


@evolve
def _roster_frozen(state: State, event: RosterFrozen) -> None:
    state.books.append(Book(len(state.books), event.division, event.event_period, event.members, event.service))


@evolve
def _queued(state: State, event: LossQueued) -> None:
    book = state.books[event.book]
    book.losses.append(QueuedLoss(event.event, event.reported_on, event.amount))
    state.waterfalls[book.division][event.event].awaiting_round += event.amount


@evolve
def _round_opened(state: State, event: RoundOpened) -> None:
    book = state.books[event.book]
    before = {
        member: state.accounts[book.division][member].charged_in_rounds.get(book.name, 0) for member in book.roster
    }
    book.rounds.append(Round(event.round, state.today, event.withdrawal_deadline, before))


@evolve
def _shared(state: State, event: LossShared) -> None:
    book = state.books[event.book]
    loss, amount = book.losses[event.loss], sum(event.shares.values())
    waterfall = state.waterfalls[book.division][loss.event]
    loss.waiting -= amount
    waterfall.awaiting_round -= amount
    if book.service:
        waterfall.service_participants += amount
    else:
        waterfall.tier_one += amount
    add_to(waterfall.charges, event.shares)
    add_to(book.rounds[-1].charged, event.shares)
    for member, share in event.shares.items():
        account = state.accounts[book.division][member]
        add_to(account.charged_in_rounds, {book.name: share})
        if withdrawal := account.withdrawal(book.service, book.event_period):
            withdrawal.room -= share


def _set_aside(state: State, book: Book, loss: QueuedLoss, amount: Cents) -> None:
    waterfall = state.waterfalls[book.division][loss.event]
    loss.waiting -= amount
    waterfall.awaiting_round -= amount
    if book.service:
        waterfall.awaiting_general_waterfall += amount
    else:
        loss.unallocated += amount
        waterfall.unallocated += amount


@evolve
def _left(state: State, event: LossLeft) -> None:
    book = state.books[event.book]
    _set_aside(state, book, book.losses[event.loss], book.losses[event.loss].waiting)


@evolve
def _requeued(state: State, event: LossesRequeued) -> None:
    book = state.books[event.book]
    for loss in book.losses:
        loss.requeued |= bool(loss.unallocated)
        _set_aside(state, book, loss, -loss.unallocated)


@evolve
def _withdrew(state: State, event: WithdrawalSubmitted) -> None:
    book = state.book(event.division, event.event_period, event.service)
    account = state.accounts[event.division][event.member]
    since_round_opened = account.charged_in_rounds.get(book.name, 0) - book.rounds[-1].before[event.member]
    last_rounds = {other.number: len(other.rounds) for other in state.books if other.rounds}
    room = event.loss_allocation_cap - since_round_opened
    account.withdrawals.append(Withdrawal(event.service, event.effective_date, room, last_rounds))


@evolve
def _withdrawal_voided(state: State, event: WithdrawalVoided) -> None:
    account = state.accounts[event.division][event.member]
    void = account.withdrawal(event.service)
    account.withdrawals = [withdrawal for withdrawal in account.withdrawals if withdrawal is not void]


@evolve
def _spared(state: State, event: CapSpared) -> None:
    add_to(state.book(event.division, event.event_period).spared, event.members)


@evolve
def _readmitted(state: State, event: MemberReadmitted) -> None:
    for withdrawal in state.accounts[event.division][event.member].withdrawals:
        withdrawal.readmitted_on = min(withdrawal.readmitted_on, event.since)


@evolve
def _withdrawal_deadline_extended(state: State, event: WithdrawalDeadlineExtended) -> None:
    state.book(event.division, event.event_period, event.service).rounds[
        -1
    ].withdrawal_deadline = event.withdrawal_deadline
