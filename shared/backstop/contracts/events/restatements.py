"""What membership publishes when a fact is put right. Each service below then restates its own step."""

from datetime import date

from backstop.contracts.base import Contract, Event
from backstop.contracts.events.membership import DivisionLoss, LossEventRescinded, RosterFrozen
from backstop.contracts.fields import Money, Number
from backstop.topology import MEMBERSHIP


class OffMarketLoss(Contract):
    counterparty: str | None
    charges: dict[str, Money]
    instructions: dict[str, Number]


class ServiceLoss(Contract):
    reported: Money
    deposit_applied: Money


class RestatedLoss(Contract):
    """An event's whole loss in a division, before and after. `claim` leaves out that day's recoveries."""

    event: str
    defaulter: str | None
    division: str
    was: Money
    loss: Money
    resources_were: Money
    resources_applied: Money
    # How much of that change is in what receipts met of losses reported before them.
    more_met: Money
    claim: Money


class LossesRestated(Event, type="loss.restated", publisher=MEMBERSHIP):
    """The facts as they should have been. Each kind is numbered from 1, in the order in which they were recorded."""

    reason: str
    losses: list[RestatedLoss] = []
    reports: dict[int, list[DivisionLoss]] = {}
    off_market: dict[int, OffMarketLoss] = {}
    service_losses: dict[int, ServiceLoss] = {}
    receipts: dict[int, Money] = {}
    rosters: list[RosterFrozen] = []
    rescinded: LossEventRescinded | None = None


class RostersDiffer(Event, type="roster.differs", publisher=MEMBERSHIP):
    """What is now on record for these members would give other rosters than those frozen."""

    division: str
    event_periods: list[date]
    members: list[str]


class EnforcementReversed(Event, type="enforcement.reversed", publisher=MEMBERSHIP):
    """Notices met from a member's deposit or, with an `event`, moved to its default, are owed again."""

    member: str
    division: str
    event: str | None
    amount: Money
    reason: str
