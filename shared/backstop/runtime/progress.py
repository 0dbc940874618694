"""How far a service has got. It is committed with the events, as the one entry of its progress stream."""

import json
from typing import NamedTuple, Self

from backstop.runtime.records import FORMAT, GENESIS, Damaged, Link


class Progress(NamedTuple):
    """`position` is the last command finished, `head` the last of `length` events, `cursors` the inputs read."""

    commits: int
    position: int
    length: int
    head: Link
    cursors: dict[str, Link]

    def written(self, service: str) -> bytes:
        """Empty before the first commit, as a progress stream is."""
        if not self.commits:
            return b""
        data = {
            "position": self.position,
            "length": self.length,
            "head": _text(self.head),
            "cursors": {stream: _text(link) for stream, link in self.cursors.items()},
        }
        envelope = {"specversion": "1.0", "id": str(self.commits), "source": f"backstop/{service}"}
        return json.dumps(envelope | {"type": "service.progressed", "format": FORMAT, "data": data}).encode()

    @classmethod
    def read(cls, body: bytes) -> Self:
        if not body:
            return cls(0, 0, 0, GENESIS, {})
        try:
            envelope = json.loads(body)
            data = envelope["data"]
            cursors = {stream: _link(text) for stream, text in data["cursors"].items()}
            return cls(int(envelope["id"]), data["position"], data["length"], _link(data["head"]), cursors)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise Damaged(f"a progress entry is not one that Backstop wrote: {body[:80]!r}") from None


def _text(link: Link) -> str:
    return b"/".join(link).decode()


def _link(text: str) -> Link:
    return Link(*text.encode().split(b"/"))
