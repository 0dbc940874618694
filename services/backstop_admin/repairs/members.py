"""Making a member's stream again from the common stream, which has every notice."""

from collections import Counter
from collections.abc import Iterator
from uuid import uuid4

from redis import WatchError

from backstop import streams
from backstop.client import Client
from backstop.failures import Failure
from backstop.runtime.deliveries import deliveries
from backstop.runtime.progress import Progress
from backstop.topology import NOTIFICATIONS

PIPELINE_BYTES = 2**20
# Only what a killed repair left behind lives this long.
SPARE_SECONDS = 6 * 3600


def remake_members_streams(client: Client) -> Iterator[str]:
    """Those that hold fewer entries than were sent to them. More than that, or other ones, are for `verify`."""
    progress = client.progress(NOTIFICATIONS)
    sent = Counter(member for _, members in deliveries(client.pages, progress) for member in members)
    short = {member for member, count in sent.items() if client.redis.xlen(_own(client, member)) < count}
    if not short:
        return
    spare = client.key(f"restoring:{uuid4().hex}:")
    try:
        _load(client, progress, short, spare)
        with client.redis.pipeline(transaction=True) as step:
            step.watch(client.key(streams.progress(NOTIFICATIONS)))
            if client.progress(NOTIFICATIONS) != progress:
                raise WatchError
            step.multi()
            for member in short:
                step.persist(spare + member).rename(spare + member, _own(client, member))
            step.execute()
    except WatchError:
        raise Failure("notifications is issuing notices: stop it, and run this again") from None
    finally:
        client.redis.unlink(*(spare + member for member in short))
    yield from (f"Made {_own(client, member)} again, with its {sent[member]:,} notices." for member in sorted(short))


def _own(client: Client, member: str) -> str:
    return client.key(streams.notices(member))


def _load(client: Client, progress: Progress, wanted: set[str], spare: str) -> None:
    waiting, begun = 0, set()
    with client.redis.pipeline(transaction=True) as batch:
        for (entry_id, body), members in deliveries(client.pages, progress):
            for member in wanted.intersection(members):
                batch.xadd(spare + member, {streams.FIELD: body}, id=entry_id)
                if member not in begun:
                    batch.expire(spare + member, SPARE_SECONDS)
                    begun.add(member)
                if (waiting := waiting + len(body)) >= PIPELINE_BYTES:
                    batch.execute()
                    waiting = 0
        batch.execute()
