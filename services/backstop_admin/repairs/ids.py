"""Commands whose entry ids leave none for later ones. They keep their places and texts, and get lower ids."""

import json
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import takewhile

from backstop import streams
from backstop.client import Client
from backstop.failures import Failure
from backstop.runtime.pages import WholeEntry
from backstop.runtime.progress import Progress
from backstop.runtime.records import GENESIS, Link
from backstop.topology import INTAKE

_PROGRESS = streams.progress(INTAKE)
_RENUMBER = (files("backstop_admin.repairs") / "renumber.lua").read_text()


def _after(entry_id: bytes) -> bytes:
    time, place = streams.in_order(entry_id)
    return b"%d-%d" % divmod(time * 2**64 + place + 1, 2**64)


def _with_cursor_moved(progress: Progress, moved: dict[bytes, bytes]) -> Progress | None:
    """None unless intake has read one of them, which only a release of format 1 does."""
    new_id = moved.get(progress.cursors.get(streams.COMMANDS, GENESIS).id)
    return progress._replace(cursors={streams.COMMANDS: Link(new_id, b"")}) if new_id else None


def with_ids_to_spare(entries: Iterable[tuple[str, WholeEntry]]) -> Iterator[tuple[str, WholeEntry]]:
    """The entries of a backup. Intake's progress is kept for last, when all the commands have been seen."""
    last, moved, intake = GENESIS.id, {}, []
    for stream, (entry_id, fields) in entries:
        if stream == _PROGRESS:
            intake.append((entry_id, fields))
            continue
        if stream == streams.COMMANDS:
            if streams.uses_up_ids(entry_id):
                moved[entry_id] = _after(last)
            entry_id = last = moved.get(entry_id, entry_id)
        yield stream, (entry_id, fields)
    for entry_id, fields in intake:
        progress = _with_cursor_moved(Progress.read(fields.get(streams.FIELD, b"")), moved) if moved else None
        yield _PROGRESS, (entry_id, {streams.FIELD: progress.written(INTAKE)} if progress else fields)


def free_ids(client: Client) -> Iterator[str]:
    key = client.key(streams.COMMANDS)
    if not client.redis.exists(key) or not streams.uses_up_ids(
        top := client.redis.xinfo_stream(key)["last-generated-id"]
    ):
        return
    newest_first = (entry_id for entry_id, _ in client.newest_first(streams.COMMANDS, page=1))
    old = list(takewhile(streams.uses_up_ids, newest_first))[::-1]
    below = client.newest_first(streams.COMMANDS, b"(" + old[0] if old else b"+", page=1)
    kept = last = next(below, GENESIS)[0]
    moved = {entry_id: (last := _after(last)) for entry_id in old}
    before = client.progress(INTAKE)
    after = _with_cursor_moved(before._replace(commits=before.commits + 1), moved)
    plan = {
        "top": top.decode(),
        "kept": kept.decode(),
        "moved": [[was.decode(), now.decode()] for was, now in moved.items()],
        "before": before.written(INTAKE).decode() if after else "",
        "after": after.written(INTAKE).decode() if after else "",
        "after_id": f"{before.commits + 1}-0",
    }
    result = client.redis.eval(_RENUMBER, 2, key, client.key(_PROGRESS), json.dumps(plan))
    if result == b"too many fields":
        raise Failure(
            f"{key} ends with an entry of too many fields to move in place: back up the house, and restore it"
        )
    if result != b"done":
        raise Failure(f"{key} changed while it was being repaired, so it was left as it was: run this again")
    yield from (f"Moved the command at {was.decode()} to {now.decode()}." for was, now in moved.items())
    yield "The commands stream takes entries again."
