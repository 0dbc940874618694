"""What a command was taken to say, and what it caused, for the person who sent it."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from backstop import streams
from backstop.client import Client
from backstop.contracts.notices.allocation import PaymentReceivedNotice
from backstop.money import parse_dollars, usd
from backstop.topology import NOTIFICATIONS
from backstop_notifications import queries as notifications
from backstop_views.controls.words import in_brief
from backstop_views.house import rebuild
from backstop_views.tables.names import named

MOST_IN_FULL = 3


def notices_of(client: Client, number: int) -> list[bytes] | None:
    """Those that one command caused. None until notifications has got that far."""
    rebuilt = rebuild(client, NOTIFICATIONS)
    if rebuilt.progress.position < number:
        return None
    counts = Counter[int]()
    for record in client.records(NOTIFICATIONS, range(number, rebuilt.progress.position + 1)):
        counts[record.number] += notifications.count_in(record.event())
    before = notifications.issued(rebuilt.decider.state) - counts.total()
    found = client.entries(streams.NOTICES, b"%d" % (before + 1), b"%d" % (before + counts[number]))
    return [body for _, body in found] if counts[number] else []


def echo(command: bytes, notices: Sequence[bytes] | None, names: Mapping[str, str]) -> Iterator[str]:
    sent, told = json.loads(command), [json.loads(body) for body in notices or ()]
    if [notice["type"] for notice in told] == [PaymentReceivedNotice.type]:
        yield _receipt(told[0]["data"], names)
        return
    data = {field: _with_name(field, value, names) for field, value in sent["data"].items() if value not in ({}, [])}
    if taken := in_brief(sent["type"], data):
        yield f"Took: {taken}."
    if notices is not None:
        yield from _caused(told)


def _with_name(field: str, value: Any, names: Mapping[str, str]) -> Any:
    return named(value, names) if field in ("member", "counterparty") and isinstance(value, str) else value


def _receipt(data: Mapping[str, Any], names: Mapping[str, str]) -> str:
    amount, outstanding, credit = (parse_dollars(data[field]) for field in ("amount", "outstanding", "credit"))
    now = f"has a credit of {usd(credit)}" if credit else f"owes {usd(outstanding) if outstanding else 'nothing'}"
    return (
        f"Received {usd(amount)} from {named(data['member'], names)}; it now {now} in {data['division']}. "
        f"The receipt is {data['number']}."
    )


def _caused(told: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    if len(told) <= MOST_IN_FULL:
        yield from [f"{notice['id']}  {notice['data']['text']}" for notice in told] or ["It issued no notice."]
        return
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in Counter(notice["type"] for notice in told).items())
    yield f"It issued {told[0]['id']} to {told[-1]['id']}: {kinds}."
