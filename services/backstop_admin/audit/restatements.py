"""Where today's rules would have charged differently, had they decided the whole history. Nothing is changed."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from backstop import streams
from backstop.contracts.entry import body_of
from backstop.contracts.events.house import CommandRejected, CommandRepeated, CommandUnreadable
from backstop.failures import Failure
from backstop.money import Cents, parse_dollars
from backstop.progress import tracked
from backstop.runtime.records import read_record
from backstop.topology import NOTIFICATIONS, SERVICES
from backstop_admin.audit.chains import read_progress
from backstop_admin.audit.cut import Cut
from backstop_admin.audit.findings import Variances
from backstop_admin.audit.replay import StoredNotices
from backstop_views.sheet import Dollars, Sheet


class _Counted(NamedTuple):
    """How a type of notice bears on a figure: its amount is added, taken off, or stands in place of earlier ones."""

    figure: str
    date: str
    amount: str = "amount"
    sign: int = 1
    replaces: bool = False


_COUNTED = {
    "loss_allocation.notice": _Counted("loss allocation", "event_period"),
    "loss_allocation.credit": _Counted("loss allocation", "event_period", sign=-1),
    "corporate_contribution.applied": _Counted("Corporate Contribution", "event_period"),
    "corporate_contribution.restored": _Counted("Corporate Contribution", "event_period", sign=-1),
    "margin.required_fund_deposit": _Counted("Required Fund Deposit", "effective_on", "required", replaces=True),
    "margin.intraday_call": _Counted("intraday call", "issued_on"),
    "cclf.amounts": _Counted("CCLF Individual Total Amount", "effective_on", "total", replaces=True),
    "cclf.transaction_opened": _Counted("CCLF financing", "issued_on"),
}
_NO_EFFECT = {kind.type.encode() for kind in (CommandRejected, CommandRepeated, CommandUnreadable)}

# A figure, its division, its Event Period or day, and its member.
_Amounts = Counter[tuple[str, str, str, str]]


class Restatement(NamedTuple):
    figure: str
    member: str | None
    division: str | None
    date: str
    noticed: Dollars
    today: Dollars
    difference: Dollars


class Refused(NamedTuple):
    command: int
    reason: str


class Restatements(NamedTuple):
    """Up to the command `compared_to`. Those `refused` took effect then, and would not today."""

    compared_to: int
    amounts: list[Restatement]
    refused: list[Refused]

    def sheets(self) -> list[Sheet]:
        columns = ["Figure", "Member", "Division", "Event Period or day", "Noticed", "Today's rules", "Difference"]
        note = "Notices stand until they are corrected." if self.amounts else "They give the same amounts."
        title = f"Where today's rules would have charged differently, to command {self.compared_to:,}"
        refused = Sheet("Commands that today's rules would have refused", ["Command", "Reason"], self.refused, wrap=90)
        return [Sheet(title, columns, self.amounts, note), *([refused] if self.refused else [])]


def find_restatements(cut: Cut) -> Restatements:
    """Of a house that has been verified.

    A command that had no effect is left out even if today's rules would take it: its sender has since sent another.
    """
    last, without_effect = read_progress(cut, NOTIFICATIONS).position, set(_without_effect(cut))
    house, noticed, today, refused = StoredNotices(cut, Variances()), _Amounts(), _Amounts(), []
    _count(noticed, (fields[streams.FIELD] for _, fields in cut.entries(streams.NOTICES)))
    numbered = zip(range(1, last + 1), cut.entries(streams.COMMANDS), strict=False)
    for number, (_, fields) in tracked(numbered, "Commands under today's rules", last):
        if number in without_effect:
            house.position = number
            continue
        try:
            played = house.send(body_of(fields))
        except Exception as error:
            raise Failure(f"today's rules fail on command {number}, so nothing can be compared: {error!r}") from error
        _count(today, played.notices)
        if played.outcome.reason is not None:
            refused.append(Refused(number, played.outcome.reason))
    amounts = [_restatement(*key, noticed[key], today[key]) for key in sorted({*noticed, *today})]
    return Restatements(last, [row for row in amounts if row.difference.cents], refused)


def _without_effect(cut: Cut) -> Iterator[int]:
    for stream in map(streams.events, SERVICES):
        for entry_id, text in cut.texts(stream):
            if (record := read_record(stream, (entry_id, text))).type in _NO_EFFECT:
                yield record.number


def _count(amounts: _Amounts, notices: Iterable[bytes]) -> None:
    for notice in map(json.loads, notices):
        if counted := _COUNTED.get(notice["type"]):
            data = notice["data"]
            key = counted.figure, data.get("division") or "", data[counted.date], data.get("member") or ""
            before = 0 if counted.replaces else amounts[key]
            amounts[key] = before + counted.sign * parse_dollars(data[counted.amount])


def _restatement(figure: str, division: str, date: str, member: str, noticed: Cents, today: Cents) -> Restatement:
    amounts = Dollars(noticed), Dollars(today), Dollars(today - noticed)
    return Restatement(figure, member or None, division or None, date, *amounts)
