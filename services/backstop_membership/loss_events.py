"""What membership knows of Event Periods, their events and their losses."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.events.membership import Origin, RosterEntry
from backstop.money import Cents
from backstop_membership.events import LossEntry


@dataclass
class EventPeriod:
    division: str
    first_day: date
    last_day: date
    roster: dict[str, RosterEntry] | None = None
    service_rosters: dict[str, list[str]] = field(default_factory=dict)
    withdrawal_deadline: date | None = None


@dataclass
class LossEvent:
    """`history` and `recovered` are by division. `recovered_lately` is the part of that on the day `recovered_on`."""

    defaulter: str | None
    declared_on: date
    event_periods: dict[str, date]
    history: dict[str, list[LossEntry]] = field(default_factory=dict)
    recovered: dict[str, Cents] = field(default_factory=dict)
    recovered_on: date = date.min
    recovered_lately: dict[str, Cents] = field(default_factory=dict)

    @property
    def claims(self) -> dict[str, Cents]:
        """What is lost and not yet recovered. Charging others waives none of a defaulter's (GSD Rule 4 §7)."""
        return {
            division: loss_in(entries) - resources_in(entries) - self.recovered.get(division, 0)
            for division, entries in self.history.items()
        }

    def recovered_before(self, day: date, division: str) -> Cents:
        lately = self.recovered_lately.get(division, 0) if self.recovered_on == day else 0
        return self.recovered.get(division, 0) - lately


def loss_in(entries: Iterable[LossEntry]) -> Cents:
    """What a service's waterfall passes on was counted when it was reported there."""
    return sum(entry.amount for entry in entries if entry.kind != "receipt" and entry.origin != "service")


def resources_in(entries: Iterable[LossEntry]) -> Cents:
    return sum(sum(entry.drawn.values()) + entry.receipts for entry in entries)


@dataclass
class HeldLoss:
    """A loss that arose by itself and has yet to enter the waterfall. A negative one has yet to leave it."""

    event: str
    origin: Origin
    division: str
    amount: Cents
    reason: str | None = None
