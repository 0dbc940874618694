"""Every command id ever used, packed so that a million of them load in a moment."""

from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

BUCKETS = 4096

_KEY, _DIGEST, _NUMBER = 24, 24, 10


class FirstUse(NamedTuple):
    digest: str
    number: int


@lru_cache(maxsize=1)  # An id is looked for, and then added.
def _locate(source: str, id: str) -> tuple[int, str]:
    digest = sha256(f"{len(source)}:{source}{id}".encode()).hexdigest()
    return int(digest[-6:], 16) % BUCKETS, ";" + digest[:_KEY]


@dataclass
class SeenCommands:
    """Each bucket is one string of fixed-width entries: `;`, the key, the content's digest, the number."""

    buckets: dict[int, str] = field(default_factory=dict)

    def find(self, source: str, id: str) -> FirstUse | None:
        index, key = _locate(source, id)
        bucket = self.buckets.get(index, "")
        at = bucket.find(key)
        if at < 0:
            return None
        entry = bucket[at + len(key) : at + len(key) + _DIGEST + _NUMBER]
        return FirstUse(entry[:_DIGEST], int(entry[_DIGEST:], 16))

    def add(self, source: str, id: str, digest: str, number: int) -> None:
        index, key = _locate(source, id)
        self.buckets[index] = self.buckets.get(index, "") + f"{key}{digest}{number:0{_NUMBER}x}"
