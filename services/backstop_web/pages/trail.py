"""The audit trail. It has no end, so it is searched in Redis and not kept here."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import lru_cache
from tempfile import TemporaryFile
from typing import IO
from urllib.parse import urlencode

from redis import RedisError

from backstop.client import Client
from backstop_views.controls.played_trail import played_trail_sheet
from backstop_views.controls.trail import Line, Trail, Wanted
from backstop_views.controls.trail_tables import trail_sheet, write_csv
from backstop_views.sources.played import PlayedSource
from backstop_views.watching.following import PATIENCE_SECONDS
from backstop_web.house import RunningHouse
from backstop_web.listing import ROWS
from backstop_web.page import Field, Form, Link, Page, Refused
from backstop_web.pages.asking import Ask, table

WHOLE_TRAIL = "whole_trail"
SEARCHES_KEPT = 100

_TITLE, _SUMMARY = "Audit trail", "Who sent each command, who approved it, and what became of it. The newest first."
_SEARCH = Form(
    "Search the whole trail",
    [
        Field("person", "Person"),
        Field("member", "Member"),
        Field("type", "Type", "payment.*"),
        Field("from", "From business date", "2019-03-04"),
        Field("to", "To business date", "2019-03-29"),
    ],
)
_played = lru_cache(1)(played_trail_sheet)


class _Away(Refused):
    pass


def trail(ask: Ask) -> Page:
    if isinstance(source := ask.house.source, PlayedSource):
        return Page(_TITLE, _SUMMARY, tables=[table(_played(source))])
    if (lines := _latest(ask)) is None:
        return Page(_TITLE, "The trail cannot be searched until the house can be read again.", form=_SEARCH)
    search = {field.name: ask.query[field.name] for field in _SEARCH.fields if ask.query.get(field.name)}
    links = [Link("Latest commands", f"?{urlencode(search)}")] if ask.query.get("before") else []
    if len(lines) > ROWS:
        links.append(Link("Earlier commands", f"?{urlencode(search | {'before': lines[ROWS - 1].number})}"))
    links.append(Link("Download all that match, as CSV", f"?{urlencode(search | {'download': WHOLE_TRAIL})}"))
    sheet = replace(trail_sheet(lines[:ROWS]), title="Commands")
    return Page(_TITLE, _SUMMARY, tables=[table(sheet, "No command matches.")], links=links, form=_SEARCH)


def _latest(ask: Ask) -> list[Line] | None:
    """While Redis is away, what the same search last found."""
    wanted, last_found = _wanted(ask.query), ask.house.trails
    with suppress(_Away), _connected(ask) as (house, client):
        is_search = wanted != Wanted()
        last_found[wanted] = (
            Trail(client, wanted).latest(ROWS + 1)[::-1] if is_search else house.latest_commands(client)
        )
        if len(last_found) > SEARCHES_KEPT:
            del last_found[next(iter(last_found))]
    return last_found.get(wanted)


def whole_trail(ask: Ask) -> IO[bytes]:
    """By way of a file, so that a failure gives an error and never half a trail."""
    file = TemporaryFile()  # noqa: SIM115
    wanted = _wanted(ask.query)
    with _connected(ask) as (_, client):
        write_csv(Trail(client, wanted).lines(), file)
    file.seek(0)
    return file


@contextmanager
def _connected(ask: Ask) -> Iterator[tuple[RunningHouse, Client]]:
    if not isinstance(ask.house, RunningHouse):
        raise Refused(404, "No such table", "A scenario's trail is downloaded from its table.")
    away = _Away(503, "Not available just now", "The audit trail cannot be read.")
    if ask.house.trouble:
        raise away
    try:
        with ask.house.connect() as client:
            client.timeout = PATIENCE_SECONDS
            yield ask.house, client
    except RedisError:
        raise away from None


def _wanted(query: Mapping[str, str]) -> Wanted:
    person, member, kind, first, last = (query.get(field.name, "").strip() or None for field in _SEARCH.fields)
    try:
        first_day, last_day = (date.fromisoformat(day) if day else None for day in (first, last))
        before = int(query["before"]) if query.get("before") else None
    except ValueError:
        raise Refused(
            400, "That search cannot be read", "Write a date as 2019-03-04, and a number in digits."
        ) from None
    return Wanted(person, member, kind, first_day, last_day, before=before)
