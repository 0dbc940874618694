"""Making out the journal from the events of format 1. What they decided is taken as it was, and no rule is run."""

from backstop.contracts.events import allocation as public
from backstop.contracts.events import membership
from backstop.contracts.events.contribution import LossPassedOn
from backstop.service import Evolve
from backstop_allocation import facts, reports, workings
from backstop_allocation import format_1_events as old
from backstop_allocation.changes.accounts import credit_recovery
from backstop_allocation.changes.journal import enter
from backstop_allocation.leaving import dated, withdrew
from backstop_allocation.plan import CORPORATION
from backstop_allocation.state import State
from backstop_allocation.withdrawals import cap_fixed, withdrawn

evolve = Evolve[State]()


@evolve
def _declared(state: State, event: membership.LossEventDeclared) -> None:
    enter(state, reports.declared(state, event))


@evolve
def _reported(state: State, event: membership.LossReported) -> None:
    enter(state, reports.reported(state, event))


@evolve
def _off_market_reported(state: State, event: membership.OffMarketLossReported) -> None:
    enter(state, reports.off_market_reported(state, event))


@evolve
def _service_reported(state: State, event: membership.ServiceLossReported) -> None:
    enter(state, reports.service_reported(state, event))


@evolve
def _passed_on(state: State, event: LossPassedOn) -> None:
    fact = reports.passed_in_format_1(state, event)
    fields = {"report": fact.report, "event": event.event, "division": event.loss.division}
    enter(state, fact, workings.Contributed(day=fact.day, contribution=event.contribution, board={}, **fields))  # type: ignore[arg-type]


@evolve
def _tier_two_charged(state: State, event: old.TierTwoCharged) -> None:
    enter(
        state, workings.TierTwoShared(day=state.today, event=event.event, division=event.division, changes=event.shares)
    )


@evolve
def _queued(state: State, event: old.LossQueued) -> None:
    book = state.books[event.book]
    passed = (step.report for step in reversed(state.journal) if isinstance(step, facts.Passed))
    report = None if book.service else next(passed)
    enter(state, workings.Queued(day=state.today, book=book.key, report=report, **event.model_dump(exclude={"book"})))


@evolve
def _round_opened(state: State, event: old.RoundOpened) -> None:
    key = state.books[event.book].key
    enter(state, workings.Opened(day=state.today, book=key, **event.model_dump(exclude={"book"})))


@evolve
def _spared(state: State, event: public.CapSpared) -> None:
    state.spared_next = event.members


@evolve
def _shared(state: State, event: old.LossShared) -> None:
    book, spared, state.spared_next = state.books[event.book], state.spared_next, {}
    round, loss = len(book.rounds), event.loss
    enter(
        state,
        workings.Shared(day=state.today, book=book.key, round=round, loss=loss, shares=event.shares, spared=spared),
    )


@evolve
def _left(state: State, event: old.LossLeft) -> None:
    book, spared, state.spared_next = state.books[event.book], state.spared_next, {}
    round, amount = len(book.rounds) + 1, book.losses[event.loss].waiting
    enter(
        state, workings.Left(day=state.today, book=book.key, round=round, loss=event.loss, amount=amount, spared=spared)
    )


@evolve
def _requeued(state: State, event: old.LossesRequeued) -> None:
    enter(state, facts.Reallocated(day=state.today, book=state.books[event.book].key))


@evolve
def _withdrew(state: State, event: public.WithdrawalSubmitted) -> None:
    if not state.keeps_journal:
        fact = withdrew(state, event)
        enter(state, fact, cap_fixed(state.plan, fact, state.today), withdrawn(state.plan, fact))


@evolve
def _voided(state: State, event: public.WithdrawalVoided) -> None:
    void = state.plan.withdrawal(event.member, event.division, event.service)
    if void and not state.keeps_journal:
        enter(
            state, facts.Voided(day=state.today, withdrawal=void.number, member=event.member, division=event.division)
        )


@evolve
def _readmitted(state: State, event: membership.MemberReadmitted) -> None:
    settled = workings.SparedSettled(day=state.today, member=event.member, division=event.division)
    enter(state, reports.readmitted(state, event), settled)


@evolve
def _deadline_extended(state: State, event: public.WithdrawalDeadlineExtended) -> None:
    if not state.keeps_journal:
        book = state.book(event.division, event.event_period, event.service)
        enter(state, dated(state, book, event.withdrawal_deadline))


@evolve
def _recovered(state: State, event: public.RecoveryShared) -> None:
    credit_recovery(state, event)
    if not state.keeps_journal:
        day, name, division = state.today, event.event, event.division
        shares = {CORPORATION: event.corporation} | event.members
        enter(
            state,
            facts.Recovered(day=day, event=name, division=division, amount=event.amount),
            workings.RecoveryCredited(day=day, event=name, division=division, shares=shares),
        )
