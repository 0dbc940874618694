"""Setting each service's record of the money against the others'.

A replay shows that the rules were followed. This shows that no cent was lost between them, so it only adds up.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from backstop.contracts.base import Event
from backstop.contracts.events.allocation import DemandsIssued, LossUnallocated, PaymentApplied, RecoveryShared
from backstop.contracts.events.contribution import ContributionApplied, LossPassedOn
from backstop.contracts.events.membership import LossReported
from backstop.money import Cents, parse_dollars, usd
from backstop.topology import ALLOCATION, CONTRIBUTION, MEMBERSHIP, NOTIFICATIONS
from backstop_allocation.state import State as AllocationState
from backstop_console.audit import figures
from backstop_console.audit.figures import Figure
from backstop_console.audit.findings import Difference
from backstop_contribution.ledger import Posted, loss_account

RECONCILED = (MEMBERSHIP, CONTRIBUTION, ALLOCATION, NOTIFICATIONS)

Item = tuple[Figure, str, Cents]


def _loss(division: str, event: str) -> str:
    return f"the {division} loss of {event}"


def _member(division: str, member: str | None) -> str:
    return f"{division} member {member}" if member else f"the corporation in {division}"


def _in_event(event: Event) -> Iterator[Item]:
    match event:
        case LossReported():
            for loss in event.losses:
                yield figures.REPORTED, _loss(loss.division, event.event), loss.reported
                yield figures.RESOURCES, _loss(loss.division, event.event), loss.reported - loss.remaining
        case Posted() if event.debit.startswith("losses:"):
            yield figures.POSTED, event.debit, event.amount
        case ContributionApplied():
            yield figures.APPLIED, _loss(event.division, event.event), event.amount
            yield figures.APPLIED_IN_PERIOD, loss_account(event.division, event.event_period), event.amount
        case LossPassedOn():
            yield figures.PASSED_ON, _loss(event.loss.division, event.event), event.contribution
        case DemandsIssued():
            for demand in event.demands:
                yield figures.DEMANDED, _member(event.division, demand.member), demand.amount
        case LossUnallocated():
            yield figures.LEFT, loss_account(event.division, event.event_period), event.amount
        case PaymentApplied():
            yield figures.PAID, _member(event.division, event.member), event.amount
        case RecoveryShared():
            for member, amount in [(None, event.corporation), *event.members.items()]:
                yield figures.RECOVERED, _member(event.division, member), amount


def _in_allocation(state: AllocationState) -> Iterator[Item]:
    for division, waterfalls in state.waterfalls.items():
        for event, fall in waterfalls.items():
            loss = _loss(division, event)
            yield figures.WATERFALL_REPORTED, loss, fall.reported
            yield figures.WATERFALL_RESOURCES, loss, fall.defaulters_resources
            yield figures.WATERFALL_CONTRIBUTION, loss, fall.contribution
            met = fall.defaulters_resources + fall.contribution + sum(fall.charges.values())
            yield figures.ACCOUNTED_FOR, loss, met + fall.awaiting_round + fall.unallocated
            for member, amount in fall.charges.items():
                yield figures.WATERFALL_CHARGES, _member(division, member), amount
            for member, amount in fall.recovered.items():
                yield figures.WATERFALL_RECOVERED, _member(division, member), amount
    for division, accounts in state.accounts.items():
        for member, account in accounts.items():
            settled = account.charged - account.outstanding + account.credit
            yield figures.ACCOUNT_CHARGED, _member(division, member), account.charged
            yield figures.ACCOUNT_SETTLED, _member(division, member), settled


class Reconciliation:
    """Give it the events and notices up to one command, and then the states at that command."""

    def __init__(self) -> None:
        self._sums: defaultdict[Figure, Counter[str]] = defaultdict(Counter)
        self.totals: dict[str, Cents] = {}

    def take_event(self, service: str, event: Event) -> None:
        """Another service's copy of an event is not counted again."""
        if event.publisher in (service, ""):
            self._add(_in_event(event))

    def take_notice(self, body: bytes) -> None:
        notice = json.loads(body)
        data = notice["data"]
        if figure := figures.NOTICES_BY_MEMBER.get(notice["type"]):
            self._sums[figure][_member(data["division"], data["member"])] += parse_dollars(data["amount"])
        elif figure := figures.NOTICES_BY_PERIOD.get(notice["type"]):
            self._sums[figure][loss_account(data["division"], data["event_period"])] += parse_dollars(data["amount"])

    def check(self, states: Mapping[str, Any]) -> None:
        allocation: AllocationState = states[ALLOCATION]
        held = [(report.event, loss) for report in states[CONTRIBUTION].waiting for loss in report.losses]
        self._add((figures.ACCOUNTED_FOR, _loss(loss.division, event), loss.remaining) for event, loss in held)
        self._add(_in_allocation(allocation))
        for figure, others in figures.AGREEMENTS.items():
            for other in others:
                self._compare(figure, other)
        falls = [fall for waterfalls in allocation.waterfalls.values() for fall in waterfalls.values()]
        self.totals = {
            "reported": self._sums[figures.REPORTED].total(),
            "defaulters_resources": self._sums[figures.RESOURCES].total(),
            "contribution": self._sums[figures.POSTED].total(),
            "allocated": self._sums[figures.NOTICED_DEMANDS].total(),
            "waiting": sum(loss.remaining for _, loss in held) + sum(fall.awaiting_round for fall in falls),
            "unallocated": sum(fall.unallocated for fall in falls),
            "paid": self._sums[figures.PAID].total(),
            "recovered": self._sums[figures.RECOVERED].total(),
        }

    def _add(self, items: Iterable[Item]) -> None:
        for figure, subject, amount in items:
            self._sums[figure][subject] += amount

    def _compare(self, figure: Figure, other: Figure) -> None:
        ours, theirs = self._sums[figure], self._sums[other]
        for subject in (*ours, *theirs):
            if ours[subject] != theirs[subject]:
                raise Difference(
                    other.stream,
                    None,
                    f"does not reconcile for {subject}: {other.name}, {usd(theirs[subject])}, "
                    f"against {figure.name} in {figure.stream}, {usd(ours[subject])}",
                )
