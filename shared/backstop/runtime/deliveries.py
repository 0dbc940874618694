"""What each member's stream must hold, worked out from the common stream and notifications' own events."""

import asyncio
from collections.abc import Collection, Iterator
from itertools import islice
from typing import Any

from pydantic_core import from_json

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.events.membership import MemberAdmitted
from backstop.runtime.address import Address
from backstop.runtime.connection import connect
from backstop.runtime.pages import Pages
from backstop.runtime.progress import Progress
from backstop.runtime.records import Damaged, Entry, read_record
from backstop.runtime.store import Store
from backstop.runtime.worker import Worker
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


async def begun_streams(worker: Worker, store: Store, address: Address, house: str) -> set[str]:
    """The members' streams that hold notices, when notifications starts. It stops if one has been lost.

    A member may rightly have none yet. The notices are searched only if there are not as many streams as there were.
    """
    members = {streams.notices(member): member for member in worker.decider.state.members}
    begun = await store.holding_entries(members)
    without = {members[name] for name in members.keys() - begun}
    if without and not 0 < worker.committed.begun == len(begun):
        with connect(address) as redis:
            had = (without.intersection(to) for _, to in deliveries(Pages(redis, house), worker.committed))
            lost = await asyncio.to_thread(lambda: next(filter(None, had), set()))
        if lost:
            key = streams.key(house, streams.notices(min(lost)))
            raise Damaged(f"{key} has lost its notices: run `backstop repair`")
    return begun
