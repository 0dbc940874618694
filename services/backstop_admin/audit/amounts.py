"""The amounts that an event, a notice or a state adds to each figure."""

import json
from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.events import allocation, clearing_fund, contribution, credits, membership, restatements
from backstop.contracts.events.cclf_financing import TransactionOpened
from backstop.money import Cents, parse_dollars
from backstop_admin.audit import figures
from backstop_admin.audit.figures import Figure
from backstop_allocation.queries import State as AllocationState
from backstop_allocation.queries import contributions_passed
from backstop_contribution.queries import State as ContributionState
from backstop_contribution.queries import contributed, loss_account, posted_to_losses

# A figure, whose or which loss's it is, and an amount.
Amounts = Iterator[tuple[Figure, str, Cents]]


def _loss(division: str, event: str) -> str:
    return f"the {division} loss of {event}"


def _member(division: str | None, member: str | None) -> str:
    return (f"member {member}" if member else "the corporation") + (f" in {division}" if division else "")


def in_membership(event: Event) -> Amounts:
    """What a receipt meets of earlier losses is for allocation to say, so it is not among these resources."""
    match event:
        case membership.LossReported():
            for part in event.losses:
                loss = _loss(part.division, event.event)
                yield figures.REPORTED, loss, 0 if event.origin == "service" else part.reported
                yield figures.RESOURCES, loss, part.reported - part.remaining
        case membership.OffMarketLossReported():
            yield figures.REPORTED, _loss(event.division, event.event), sum(event.charges.values())
        case membership.ServiceLossReported():
            yield figures.REPORTED, _loss(event.division, event.event), event.reported
            yield figures.RESOURCES, _loss(event.division, event.event), event.deposit_applied
        case restatements.LossesRestated():
            for now in event.losses:
                loss = _loss(now.division, now.event)
                yield figures.REPORTED, loss, now.loss - now.was
                yield figures.RESOURCES, loss, now.resources_applied - now.resources_were - now.more_met
        case clearing_fund.DepositApplied() | clearing_fund.UnpaidAllocationReported():
            yield figures.ENFORCED, _member(event.division, event.member), event.amount
        case restatements.EnforcementReversed():
            yield figures.ENFORCED, _member(event.division, event.member), -event.amount


def _applied(event: contribution.ContributionApplied | credits.ContributionChange, sign: int) -> Amounts:
    yield figures.APPLIED, _loss(event.division, event.event), sign * event.amount
    yield figures.APPLIED_IN_PERIOD, loss_account(event.division, event.event_period), sign * event.amount


def in_contribution(event: Event) -> Amounts:
    if posted := posted_to_losses(event):
        yield figures.POSTED, *posted
    elif type(event) is contribution.ContributionApplied:
        yield from _applied(event, 1)


def _settled(figure: Figure, division: str, member: str, amount: Cents) -> Amounts:
    yield figure, _member(division, member), amount
    yield figures.SETTLED, _member(division, member), amount


def in_allocation(event: Event) -> Amounts:
    match event:
        case allocation.PaymentApplied():
            yield from _settled(figures.PAID, event.division, event.member, event.amount)
        case credits.PaymentReversed() | credits.CreditRefunded():
            yield from _settled(figures.PAID, event.division, event.member, -event.amount)
        case allocation.OverdueClosed():
            yield from _settled(figures.CLOSED, event.division, event.member, sum(event.applied.values()))
        case credits.ClosureReversed():
            yield from _settled(figures.CLOSED, event.division, event.member, -event.amount)
        case allocation.DemandsIssued():
            for demand in event.demands:
                yield figures.DEMANDED, _member(event.division, demand.member), demand.amount
        case credits.CreditsIssued():
            for credit in event.credits:
                member = _member(event.division, credit.member)
                yield figures.DEMANDED, member, -credit.amount
                yield figures.CREDITED, member, credit.amount
                yield figures.SETTLED, member, -sum(credit.restored.values()) - sum(credit.unmoved.values())
        case credits.ContributionChange():
            yield from _applied(event, 1 if type(event) is credits.ContributionUsed else -1)
        case allocation.LossUnallocated() | credits.UnallocatedReduced():
            sign = 1 if type(event) is allocation.LossUnallocated else -1
            yield figures.LEFT, loss_account(event.division, event.event_period), sign * event.amount
        case allocation.RecoveryShared():
            for name, amount in [(None, event.corporation), *event.members.items()]:
                yield figures.RECOVERED, _member(event.division, name), amount


def in_cclf(event: Event) -> Amounts:
    if type(event) is TransactionOpened:
        yield figures.FINANCED, _member(None, event.member), event.amount


def in_notice(body: bytes) -> Amounts:
    notice = json.loads(body)
    data, sign = notice["data"], -1 if notice["type"] in figures.REVERSING else 1
    if figure := figures.NOTICES_BY_MEMBER.get(notice["type"]):
        yield figure, _member(data.get("division"), data["member"]), sign * parse_dollars(data["amount"])
    elif figure := figures.NOTICES_BY_PERIOD.get(notice["type"]):
        yield figure, loss_account(data["division"], data["event_period"]), sign * parse_dollars(data["amount"])


def in_waiting_reports(state: ContributionState) -> Amounts:
    """What contribution has passed on, and so does not wait."""
    for event, division, event_period, own, board in contributed(state):
        yield figures.PASSED_ON, _loss(division, event), own + board
        yield figures.PASSED_IN_PERIOD, loss_account(division, event_period), own


def in_waterfalls(state: AllocationState) -> Amounts:
    for event, division, amount in contributions_passed(state):
        yield figures.PASS_TAKEN, _loss(division, event), amount
    for division, waterfalls in state.waterfalls.items():
        for event, fall in waterfalls.items():
            loss, waiting = _loss(division, event), fall.awaiting_general_waterfall + fall.awaiting_contribution
            yield figures.WATERFALL_REPORTED, loss, fall.reported
            yield figures.WATERFALL_RESOURCES, loss, fall.defaulters_resources - fall.met_by_receipts
            yield figures.WATERFALL_CONTRIBUTION, loss, fall.contribution
            yield figures.MET, loss, fall.met_by_recoveries + fall.met_by_receipts
            yield figures.ALLOCATED, loss, sum(fall.charges.values())
            yield figures.WAITING, loss, waiting + fall.awaiting_round
            yield figures.UNALLOCATED, loss, fall.unallocated
            for member, amount in fall.charges.items():
                yield figures.WATERFALL_CHARGES, _member(division, member), amount
            for member, amount in fall.recovered.items():
                yield figures.WATERFALL_RECOVERED, _member(division, member), amount - fall.redirected.get(member, 0)


def in_accounts(state: AllocationState) -> Amounts:
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            settled = account.charged - account.outstanding + account.credit
            yield figures.ACCOUNT_CHARGED, _member(division, member), account.charged
            yield figures.ACCOUNT_SETTLED, _member(division, member), settled
