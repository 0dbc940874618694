"""Loading a backup: first under spare names, and then into the house in one atomic step."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from uuid import uuid4

from redis import RedisError

from backstop import streams
from backstop.client import Client
from backstop.failures import Failure
from backstop.topology import SERVICES
from backstop_admin.audit.cut import FIXED_STREAMS, members_streams
from backstop_admin.backups.file import Backup
from backstop_admin.repairs.ids import with_ids_to_spare

# Only what a killed restore left behind lives this long.
SPARE_SECONDS = 6 * 3600
BATCH_BYTES = 2**20

_INSTALL = (files("backstop_admin.backups") / "install.lua").read_text()


def restore_house(client: Client, backup: Backup) -> Mapping[str, int]:
    """Return the length of each stream."""
    own = [*FIXED_STREAMS, *map(streams.snapshot, SERVICES), *members_streams(client)]
    if client.redis.exists(*(client.key(name) for name in own if not name.startswith(streams.NOTICES))):
        raise _not_empty(client)
    spare, lengths = client.key(f"restoring:{uuid4().hex}:"), Counter[str]()
    try:
        _load(client, backup, spare, lengths)
        _install(client, spare, lengths, own)
    except BaseException:
        with suppress(RedisError):
            client.redis.unlink(spare, *(spare + stream for stream in lengths))
        raise
    return lengths


def _load(client: Client, backup: Backup, spare: str, lengths: Counter[str]) -> None:
    waiting = 0
    with client.redis.pipeline(transaction=True) as batch:
        for stream, (entry_id, fields) in with_ids_to_spare(backup.entries()):
            batch.xadd(spare + stream, fields, id=entry_id)
            if stream not in lengths:
                batch.expire(spare + stream, SPARE_SECONDS)
            lengths[stream] += 1
            waiting += sum(map(len, fields.values()))
            if waiting >= BATCH_BYTES:
                batch.execute()
                waiting = 0
        batch.execute()


def _install(client: Client, spare: str, lengths: Mapping[str, int], own: list[str]) -> None:
    names = [*lengths, *(name for name in own if name not in lengths)]
    keys = [*(spare + stream for stream in lengths), *map(client.key, names), streams.acknowledged(client.house)]
    result = client.redis.eval(_INSTALL, len(keys), *keys, *lengths.values())
    if result == b"occupied":
        raise _not_empty(client)
    if result != b"done":
        raise Failure("Redis lost part of the backup while it was being loaded, so nothing was restored")


def _not_empty(client: Client) -> Failure:
    return Failure(f"house {client.house} is not empty: restore to an empty server, or name another house with --house")
