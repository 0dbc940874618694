"""What each member's stream must hold, worked out from the common stream and notifications' own events."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

from pydantic_core import from_json

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.events.membership import MemberAdmitted
from backstop.runtime.pages import Pages
from backstop.runtime.progress import Progress
from backstop.runtime.records import Damaged, Entry, read_record
from backstop.topology import NOTIFICATIONS

_EVENTS, _ADMITTED, _ISSUED = streams.events(NOTIFICATIONS), MemberAdmitted.type.encode(), b"notices.issued"


def deliveries(pages: Pages, progress: Progress) -> Iterator[tuple[Entry, Collection[str]]]:
    """Each notice that is stored at this progress of notifications, and the members to whom it went."""
    notices, members = pages.entries(streams.NOTICES), set[str]()
    for entry in islice(pages.entries(_EVENTS), progress.length + progress.ahead.events):
        record = read_record(_EVENTS, entry)
        if record.type == _ADMITTED:
            members.add(from_json(record.body[record.start : record.end])["member"])
        elif record.type == _ISSUED:
            for notice in islice(notices, from_json(record.body[record.start : record.end])["count"]):
                yield notice, _recipients(notice, members)
    # Those that a part has stored before their seal.
    yield from ((notice, _recipients(notice, members)) for notice in islice(notices, progress.ahead.writes))


def _recipients(entry: Entry, members: Collection[str]) -> Collection[str]:
    try:
        notice: dict[str, Any] = from_json(entry[1])
        audience, member = catalogue.notices()[notice["type"]].audience, notice["data"].get("member")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise Damaged(f"{streams.NOTICES} {entry[0].decode()} is no notice that Backstop knows") from None
    return members if audience == "all" else [member] if audience == "member" and member is not None else []


def first_lost(pages: Pages, progress: Progress, without_stream: set[str]) -> str | None:
    """One of these members that has had a notice."""
    found = (without_stream.intersection(members) for _, members in deliveries(pages, progress))
    return min(next(filter(None, found), ()), default=None)
