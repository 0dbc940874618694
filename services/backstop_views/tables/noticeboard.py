"""The notices as a table, and who was sent each. It reads every notice once."""

import json
from collections import defaultdict
from datetime import date
from heapq import merge
from itertools import islice
from typing import Any, NamedTuple

from backstop.contracts import catalogue
from backstop.money import parse_dollars
from backstop.topology import NOTIFICATIONS
from backstop_notifications.queries import admissions
from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.source import Source

TO_ALL, TO_OPERATIONS = "all members", "operations"
# A notice's amount is the first of these fields that it has.
AMOUNTS = ("amount", "required", "total", "claim")
# Each of these replaces the amount of the one before, so they have no sum.
STANDING = (
    "cclf.amounts",
    "cclf.estimate",
    "cclf.funding_report",
    "cclf.remaining_financing",
    "corporate_contribution.revised",
    "default.loss_reported",
    "deposit.deficiency",
    "loss.restated",
    "margin.charge_adjusted",
    "margin.required_fund_deposit",
    "readmission.amount",
)
_COLUMNS = ("Notice", "Date", "To", "Type", "Amount", "Text")


class Posted(NamedTuple):
    notice: str
    date: date
    to: str
    type: str
    amount: Dollars | None
    text: str


class Noticeboard:
    """A member's notices are those of its own stream: the ones to it, and the ones to all since its admission."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._rows: list[Posted] = []
        self._places: dict[str, int] = {}
        self._to_all: list[int] = []
        self._to_member: dict[str, list[int]] = defaultdict(list)
        self._issued_before: dict[str, int] = {}
        self._events_read = self._issued = 0
        self.refresh()

    def refresh(self) -> set[str]:
        """Whom the new notices are to."""
        stored = islice(self._source.events(NOTIFICATIONS, catalogue.events()), self._events_read, None)
        events = [event for _, _, event in stored]
        self._issued = admissions(events, self._issued, self._issued_before)
        self._events_read += len(events)
        for body in self._source.notices(after=(before := len(self._rows))):
            self._post(json.loads(body))
        return {row.to for row in self._rows[before:]}

    def sheet(self, member: str | None = None, kind: str = "") -> Sheet:
        """The newest first, of the types that begin with `kind`."""
        rows = self._rows if member is None else [self._rows[place] for place in self._sent_to(member)]
        rows = [row for row in rows if row.type.startswith(kind)] if kind else rows
        return Sheet("Notices", _COLUMNS, rows[::-1])

    def citing(self, number: str, member: str) -> Sheet:
        """The member's later notices that name this one, such as a credit on it."""
        later = (self._rows[place] for place in self._sent_to(member) if place > self._places[number])
        return Sheet("Later notices about it", _COLUMNS, [row for row in later if number in row.text])

    def addressee(self, number: str) -> str | None:
        """The member, if it went to one alone."""
        to = self._rows[place := self._places[number]].to
        return to if place in self._to_member.get(to, ()) else None

    def was_sent(self, number: str, member: str) -> bool:
        return self._places.get(number) in self._sent_to(member)

    def find(self, number: str) -> dict[str, Any] | None:
        """The whole CloudEvent."""
        place = self._places.get(number)
        return None if place is None else dict(json.loads(next(self._source.notices(after=place))))

    def _sent_to(self, member: str) -> list[int]:
        first = self._issued_before.get(member, len(self._rows))
        return list(merge(self._to_member.get(member, ()), (place for place in self._to_all if place >= first)))

    def _post(self, notice: dict[str, Any]) -> None:
        kind, data, place, to = notice["type"], notice["data"], len(self._rows), TO_OPERATIONS
        # A type from a later release is for operations, since nothing here says that it is for anyone else.
        audience = catalogue.notices()[kind].audience if kind in catalogue.notices() else None
        if audience == "all":
            to = TO_ALL
            self._to_all.append(place)
        elif audience == "member" and data.get("member") is not None:
            to = data["member"]
            self._to_member[to].append(place)
        self._places[data["number"]] = place
        issued_on = date.fromisoformat(data["issued_on"])
        self._rows.append(Posted(data["number"], issued_on, to, kind, amount_of(data), data["text"]))


def amount_of(data: dict[str, Any]) -> Dollars | None:
    return next((Dollars(parse_dollars(data[name])) for name in AMOUNTS if isinstance(data.get(name), str)), None)
