"""The amounts that an event, a notice or a state adds to each figure."""

import json
from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events import allocation, clearing_fund, contribution, membership
from backstop.contracts.events.cclf_financing import TransactionOpened
from backstop.money import Cents, parse_dollars
from backstop_admin.audit import figures
from backstop_admin.audit.figures import Figure
from backstop_allocation.queries import State as AllocationState
from backstop_contribution.queries import State as ContributionState
from backstop_contribution.queries import loss_account, posted_to_losses, waiting_reports

# A figure, whose or which loss's it is, and an amount.
Amounts = Iterator[tuple[Figure, str, Cents]]


def _loss(division: str, event: str) -> str:
    return f"the {division} loss of {event}"


def _member(division: str | None, member: str | None) -> str:
    return (f"member {member}" if member else "the corporation") + (f" in {division}" if division else "")


def in_membership(event: Event) -> Amounts:
    match event:
        case membership.LossReported():
            for part in event.losses:
                loss = _loss(part.division, event.event)
                if event.origin == "service":
                    yield figures.WAITING, loss, -part.reported
                else:
                    yield figures.REPORTED, loss, part.reported
                yield figures.RESOURCES, loss, part.reported - part.remaining
        case membership.OffMarketLossReported():
            yield figures.REPORTED, _loss(event.division, event.event), sum(event.charges.values())
        case membership.ServiceLossReported():
            yield figures.REPORTED, _loss(event.division, event.event), event.reported
            yield figures.RESOURCES, _loss(event.division, event.event), event.deposit_applied
        case clearing_fund.DepositApplied() | clearing_fund.UnpaidAllocationReported():
            yield figures.ENFORCED, _member(event.division, event.member), event.amount


def in_contribution(event: Event) -> Amounts:
    if posted := posted_to_losses(event):
        yield figures.POSTED, *posted
    match event:
        case contribution.ContributionApplied():
            yield figures.APPLIED, _loss(event.division, event.event), event.amount
            yield figures.APPLIED_IN_PERIOD, loss_account(event.division, event.event_period), event.amount
        case contribution.LossPassedOn():
            yield figures.PASSED_ON, _loss(event.loss.division, event.event), event.contribution


def in_allocation(event: Event) -> Amounts:
    match event:
        case allocation.DemandsIssued():
            for demand in event.demands:
                yield figures.DEMANDED, _member(event.division, demand.member), demand.amount
        case allocation.LossUnallocated():
            yield figures.LEFT, loss_account(event.division, event.event_period), event.amount
        case allocation.ServiceLossPassedOn():
            yield figures.WAITING, _loss(event.division, event.event), event.amount
        case allocation.PaymentApplied():
            for figure in (figures.PAID, figures.SETTLED):
                yield figure, _member(event.division, event.member), event.amount
        case allocation.OverdueClosed():
            for figure in (figures.CLOSED, figures.SETTLED):
                yield figure, _member(event.division, event.member), sum(event.applied.values())
        case allocation.RecoveryShared():
            for member, amount in [(None, event.corporation), *event.members.items()]:
                yield figures.RECOVERED, _member(event.division, member), amount


def in_cclf(event: Event) -> Amounts:
    if type(event) is TransactionOpened:
        yield figures.FINANCED, _member(None, event.member), event.amount


def in_notice(body: bytes) -> Amounts:
    notice = json.loads(body)
    data = notice["data"]
    if figure := figures.NOTICES_BY_MEMBER.get(notice["type"]):
        yield figure, _member(data.get("division"), data["member"]), parse_dollars(data["amount"])
    elif figure := figures.NOTICES_BY_PERIOD.get(notice["type"]):
        yield figure, loss_account(data["division"], data["event_period"]), parse_dollars(data["amount"])


def in_waiting_reports(state: ContributionState) -> Amounts:
    for report in waiting_reports(state):
        for part in report.losses:
            yield figures.WAITING, _loss(part.division, report.event), part.remaining


def in_waterfalls(state: AllocationState) -> Amounts:
    for division, waterfalls in state.waterfalls.items():
        for event, fall in waterfalls.items():
            loss = _loss(division, event)
            yield figures.WATERFALL_REPORTED, loss, fall.reported
            yield figures.WATERFALL_RESOURCES, loss, fall.defaulters_resources
            yield figures.WATERFALL_CONTRIBUTION, loss, fall.contribution
            yield figures.ALLOCATED, loss, sum(fall.charges.values())
            yield figures.WAITING, loss, fall.awaiting_round
            yield figures.UNALLOCATED, loss, fall.unallocated
            for member, amount in fall.charges.items():
                yield figures.WATERFALL_CHARGES, _member(division, member), amount
            for member, amount in fall.recovered.items():
                yield figures.WATERFALL_RECOVERED, _member(division, member), amount


def in_accounts(state: AllocationState) -> Amounts:
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            settled = account.charged - account.outstanding + account.credit
            yield figures.ACCOUNT_CHARGED, _member(division, member), account.charged
            yield figures.ACCOUNT_SETTLED, _member(division, member), settled
