"""How far a service has got. It is committed with the events, as the one entry of its progress stream."""

import json
from enum import StrEnum
from typing import NamedTuple, Self

from backstop.runtime.records import EDITION, FORMAT, GENESIS, HANDOVER, Damaged, Link, Superseded
from backstop.streams import in_order

SMALL_EVENT = 1024


class Stage(StrEnum):
    """How far an edition has got in taking a service over from an earlier one.

    Once `begun`, it has committed `edition.began`, filed under the last command that the old edition finished there,
    and its rules for that event run first in its next turn. While `catching up`, it decides the commands that the old
    intake numbered. It is `settled` after the handover (see `follower`), whose events are marked `handover`. The result
    depends on where the old edition left each service, and not on the order in which the new ones start. A preview made
    before they have settled takes the same turns in memory.
    """

    BEGUN = "begun"
    CATCHING_UP = "catching up"
    SETTLED = "settled"


class Ahead(NamedTuple):
    """How many writes are stored for unfinished commands (see `outbox`), how many are events, and their CRC-32."""

    writes: int
    events: int
    check: int


NOTHING_AHEAD = Ahead(0, 0, 0)


class Progress(NamedTuple):
    """`position` is the last command finished, `head` the last of `length` events, `cursors` the inputs read.

    Every event after the one with the id `small_after` is within `SMALL_EVENT` bytes.
    Notifications counts the members' streams that it has `begun`.
    """

    commits: int
    position: int
    length: int
    head: Link
    cursors: dict[str, Link]
    edition: int = EDITION
    stage: Stage = Stage.SETTLED
    format: int = FORMAT
    ahead: Ahead = NOTHING_AHEAD
    begun: int = 0
    small_after: bytes | None = None

    @property
    def is_settled(self) -> bool:
        """Whether this edition has had the service from the start, or has finished its handover."""
        return self.edition == EDITION and self.stage is Stage.SETTLED

    @property
    def finished(self) -> float:
        """No event will be added for any turn up to this one."""
        return self.position + HANDOVER if self.is_settled else self.position

    def has_only_small_events_after(self, entry_id: bytes) -> bool:
        return not self.length or (self.small_after is not None and in_order(self.small_after) <= in_order(entry_id))

    def written(self, service: str) -> bytes:
        """Empty before the first commit, as a progress stream is. A commit compares these bytes, in any format."""
        if not self.commits:
            return b""
        data = {
            "position": self.position,
            "length": self.length,
            "head": _text(self.head),
            "cursors": {stream: _text(link) for stream, link in self.cursors.items()},
        }
        if self.ahead.writes:
            data["ahead"] = self.ahead._asdict()
        if self.small_after:
            data["small_after"] = self.small_after.decode()
        if self.begun:
            data["begun"] = self.begun
        envelope = {"specversion": "1.0", "id": str(self.commits), "source": f"backstop/{service}"}
        edition = {"edition": self.edition, "stage": self.stage} if self.format > 1 else {}
        typed = {"type": "service.progressed", "format": self.format}
        return json.dumps(envelope | typed | edition | {"data": data}).encode()

    @classmethod
    def read(cls, body: bytes) -> Self:
        if not body:
            return cls(0, 0, 0, GENESIS, {})
        try:
            envelope = json.loads(body)
            format = envelope["format"]
            edition = 1 if format == 1 else envelope["edition"]
            if format > FORMAT or edition > EDITION:
                raise Superseded(
                    f"{envelope['source']} has committed in edition {edition} and format {format}, and this release "
                    f"has edition {EDITION} and format {FORMAT}: upgrade Backstop"
                )
            data, stage = envelope["data"], Stage.SETTLED if format == 1 else Stage(envelope["stage"])
            cursors = {stream: _link(text) for stream, text in data["cursors"].items()}
            place = int(envelope["id"]), data["position"], data["length"], _link(data["head"]), cursors
            small_after = data["small_after"].encode() if "small_after" in data else None
            ahead = Ahead(**data["ahead"]) if "ahead" in data else NOTHING_AHEAD
            return cls(*place, edition, stage, format, ahead, data.get("begun", 0), small_after)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise Damaged(f"a progress entry is not one that Backstop wrote: {body[:80]!r}") from None


def _text(link: Link) -> str:
    return b"/".join(link).decode()


def _link(text: str) -> Link:
    return Link(*text.encode().split(b"/"))
