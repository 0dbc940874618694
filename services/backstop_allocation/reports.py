"""What the services above publish, as facts of the journal."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from backstop.contracts.base import Event
from backstop.contracts.events import contribution, membership
from backstop.contracts.events.credits import ContributionUsed
from backstop.contracts.events.restatements import OffMarketLoss, ServiceLoss
from backstop.service import Rule
from backstop_allocation import facts
from backstop_allocation.events import ReductionsNoted
from backstop_allocation.plan import ANY_EVENT
from backstop_allocation.recording import holds, record
from backstop_allocation.state import State
from backstop_allocation.workings import Entry

E = TypeVar("E", bound=Event)


def recorded(as_fact: Callable[[State, E], Entry | None]) -> Rule[State, E]:
    def rule(state: State, event: E) -> Iterator[Event]:
        if fact := as_fact(state, event):
            yield from record(state, fact)

    return rule


def declared(state: State, event: membership.LossEventDeclared) -> facts.Declared:
    return facts.Declared(day=state.today, **dict(event))


def reported(state: State, event: membership.LossReported) -> facts.Reported:
    report = state.recorded["reported"] + 1
    return facts.Reported(day=state.today, report=report, event=event.event, origin=event.origin, losses=event.losses)


def off_market_reported(state: State, event: membership.OffMarketLossReported) -> facts.OffMarketReported:
    loss = OffMarketLoss(counterparty=event.counterparty, charges=event.charges, instructions=event.instructions)
    number = state.recorded["off_market"] + 1
    return facts.OffMarketReported(
        day=state.today, number=number, event=event.event, division=event.division, loss=loss
    )


def service_reported(state: State, event: membership.ServiceLossReported) -> facts.ServiceReported:
    return facts.ServiceReported(
        day=state.today,
        number=state.recorded["service"] + 1,
        loss=ServiceLoss(reported=event.reported, deposit_applied=event.deposit_applied),
        **event.model_dump(include={"event", "division", "service"}),
    )


def received(state: State, event: membership.ReceiptRecorded) -> facts.Received | None:
    fields = event.model_dump(include={"number", "event", "division", "amount"})
    return facts.Received(day=state.today, holds=holds(state), **fields) if event.number else None


def topped_up(state: State, event: contribution.BoardToppedUp) -> facts.ToppedUp | None:
    number, purpose = event.number, event.event or ANY_EVENT
    fact = facts.ToppedUp(day=state.today, holds=holds(state), number=number, purpose=purpose, amount=event.amount)
    return fact if number else None


def readmitted(state: State, event: membership.MemberReadmitted) -> facts.Readmitted:
    member, division = event.member, event.division
    return facts.Readmitted(
        day=state.today, holds=holds(state), member=member, division=division, repays=event.spared > 0
    )


def passed(report: facts.Reported, contributed: contribution.Contributed) -> facts.Passed:
    amounts = {loss.division: contributed.amounts.get(loss.division, 0) for loss in report.losses}
    return facts.Passed(day=contributed.day, report=report.report, event=report.event, contributions=amounts)


def pass_on(state: State, event: contribution.ReportPassedOn) -> Iterator[Event]:
    """The report of an event that has been rescinded is no longer in the journal."""
    if event.reductions != state.reductions:
        yield ReductionsNoted(reductions=event.reductions)
    reports = (entry for entry in reversed(state.journal) if isinstance(entry, facts.Reported))
    if report := next((report for report in reports if report.report == event.contributed.report), None):
        yield from record(state, passed(report, event.contributed))


def passed_in_format_1(state: State, event: contribution.LossPassedOn) -> facts.Passed:
    division = event.loss.division
    report = min(state.waterfalls[division][event.event].pending)
    return facts.Passed(day=state.today, report=report, event=event.event, contributions={division: event.contribution})


def pass_on_from_format_1(state: State, event: contribution.LossPassedOn) -> Iterator[Event]:
    """Contribution published this before an upgrade, with its own notice of what it applied."""
    return (news for news in record(state, passed_in_format_1(state, event)) if type(news) is not ContributionUsed)
