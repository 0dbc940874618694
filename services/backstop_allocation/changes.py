"""How each event changes what allocation knows."""

from collections.abc import Mapping

from backstop.contracts.events.allocation import (
    CapSpared,
    DemandsIssued,
    DueDateExtended,
    OverdueClosed,
    PaymentApplied,
    PaymentMissed,
    RecoveryShared,
    WithdrawalDeadlineExtended,
    WithdrawalSubmitted,
    WithdrawalVoided,
)
from backstop.contracts.events.contribution import LossPassedOn
from backstop.contracts.events.membership import (
    LossEventDeclared,
    LossReported,
    MemberAdmitted,
    MemberReadmitted,
    OffMarketLossReported,
    RosterFrozen,
    ServiceLossReported,
)
from backstop.money import Cents
from backstop.service import Evolve
from backstop_allocation.events import LossesRequeued, LossLeft, LossQueued, LossShared, RoundOpened, TierTwoCharged
from backstop_allocation.recoveries import CORPORATION
from backstop_allocation.state import Account, Book, Obligation, QueuedLoss, Round, State, Waterfall, Withdrawal

evolve = Evolve[State]()


def _add(totals: dict[str, Cents], amounts: Mapping[str, Cents]) -> None:
    for name, amount in amounts.items():
        totals[name] = totals.get(name, 0) + amount


@evolve
def _admitted(state: State, event: MemberAdmitted) -> None:
    state.accounts.setdefault(event.division, {})[event.member] = Account(event.tier)


@evolve
def _declared(state: State, event: LossEventDeclared) -> None:
    for division, event_period in event.event_periods.items():
        state.waterfalls.setdefault(division, {})[event.event] = Waterfall(event_period, event.defaulter)
        if event.defaulter is not None:
            state.accounts[division][event.defaulter].defaulted = True


@evolve
def _roster_frozen(state: State, event: RosterFrozen) -> None:
    state.books.append(Book(len(state.books), event.division, event.event_period, event.members, event.service))


@evolve
def _reported(state: State, event: LossReported) -> None:
    for loss in event.losses:
        waterfall = state.waterfalls[loss.division][event.event]
        if event.origin == "service":
            waterfall.awaiting_general_waterfall -= loss.reported
        else:
            waterfall.reported += loss.reported
        if event.origin == "unpaid_allocation":
            waterfall.unpaid_allocations += loss.reported
        waterfall.defaulters_resources += loss.reported - loss.remaining
        waterfall.awaiting_contribution += loss.remaining


@evolve
def _off_market_reported(state: State, event: OffMarketLossReported) -> None:
    waterfall, amount = state.waterfalls[event.division][event.event], sum(event.charges.values())
    waterfall.reported += amount
    waterfall.off_the_market += amount
    _add(waterfall.charges, event.charges)


@evolve
def _service_loss_reported(state: State, event: ServiceLossReported) -> None:
    waterfall = state.waterfalls[event.division][event.event]
    waterfall.reported += event.reported
    waterfall.defaulters_resources += event.deposit_applied


@evolve
def _passed_on(state: State, event: LossPassedOn) -> None:
    waterfall = state.waterfalls[event.loss.division][event.event]
    waterfall.awaiting_contribution -= event.loss.remaining
    waterfall.contribution += event.contribution


@evolve
def _tier_two_charged(state: State, event: TierTwoCharged) -> None:
    waterfall = state.waterfalls[event.division][event.event]
    waterfall.tier_two += sum(event.shares.values())
    _add(waterfall.charges, event.shares)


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
    _add(waterfall.charges, event.shares)
    _add(book.rounds[-1].charged, event.shares)
    for member, share in event.shares.items():
        account = state.accounts[book.division][member]
        _add(account.charged_in_rounds, {book.name: share})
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
def _demands_issued(state: State, event: DemandsIssued) -> None:
    state.demands_issued += len(event.demands)
    for demand in event.demands:
        account = state.accounts[event.division][demand.member]
        account.notices.append(demand.number)
        account.charged += demand.amount
        account.credit -= demand.credit_applied
        if unpaid := demand.amount - demand.credit_applied:
            account.unpaid[demand.number] = Obligation(state.today, event.due_on, unpaid)


@evolve
def _payment_applied(state: State, event: PaymentApplied) -> None:
    account = state.accounts[event.division][event.member]
    account.paid += event.amount
    account.credit = event.credit
    _settle(account, event.applied)


@evolve
def _overdue_closed(state: State, event: OverdueClosed) -> None:
    account = state.accounts[event.division][event.member]
    if event.event is None:
        account.taken_from_deposit += sum(event.applied.values())
    else:
        account.moved_to_default += sum(event.applied.values())
    _settle(account, event.applied)


def _settle(account: Account, applied: Mapping[str, Cents]) -> None:
    for notice, amount in applied.items():
        account.unpaid[notice].unpaid -= amount
        if not account.unpaid[notice].unpaid:
            del account.unpaid[notice]


@evolve
def _payment_missed(state: State, event: PaymentMissed) -> None:
    state.accounts[event.division][event.member].unpaid[event.notice].overdue = True


@evolve
def _due_date_extended(state: State, event: DueDateExtended) -> None:
    state.accounts[event.division][event.member].unpaid[event.notice].due_on = event.due_on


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
    _add(state.book(event.division, event.event_period).spared, event.members)


@evolve
def _readmitted(state: State, event: MemberReadmitted) -> None:
    for withdrawal in state.accounts[event.division][event.member].withdrawals:
        withdrawal.readmitted_on = min(withdrawal.readmitted_on, event.since)


@evolve
def _withdrawal_deadline_extended(state: State, event: WithdrawalDeadlineExtended) -> None:
    state.book(event.division, event.event_period, event.service).rounds[
        -1
    ].withdrawal_deadline = event.withdrawal_deadline


@evolve
def _recovered(state: State, event: RecoveryShared) -> None:
    _add(state.waterfalls[event.division][event.event].recovered, {CORPORATION: event.corporation} | event.members)
    for member, amount in event.members.items():
        state.accounts[event.division][member].recovered += amount
