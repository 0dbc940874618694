"""The public streams, held against a replay and against the events that vouch for them."""

import json
from collections.abc import Collection

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.base import Event
from backstop.contracts.events.house import CommandUnreadable
from backstop.runtime.records import Entry
from backstop.service import Post
from backstop_admin.audit.cut import Cut, is_members_stream
from backstop_admin.audit.findings import Difference, Variances, contrast
from backstop_admin.audit.reading import Reader, parsed
from backstop_notifications import queries as notifications


class PublicStreams:
    def __init__(self, cut: Cut, variances: Variances) -> None:
        self._cut, self._variances = cut, variances
        known = (streams.NOTICES, streams.DEAD_LETTERS, *filter(is_members_stream, cut.lengths))
        self._readers = {stream: Reader(cut, stream) for stream in known}
        self._unsealed: list[tuple[Post, Entry]] = []
        self._reworded: list[Difference] = []
        self._reason = ""

    def check_next(self, post: Post) -> bytes:
        """Take the stored entry that stands for a replayed one, and return its body."""
        stream = post.streams[0]
        entry = self._readers[stream].take(b"%d-0" % post.number)
        if stream == streams.DEAD_LETTERS:
            self._compare_dead_letter(entry, post.body)
        else:
            self._unsealed.append((post, entry))
            if entry[1] != post.body:
                self._compare_notice(entry, post.body)
        return entry[1]

    def vouched_by(self, stream: str, entry_id: bytes, event: Event) -> None:
        """Take note of a stored event. Its words, not the replay's, are the ones that must have gone out."""
        if type(event) is CommandUnreadable:
            self._reason = event.reason
        elif (seal := notifications.seal_in(event)) is not None:
            self._check_digest(stream, entry_id, seal)
            for post, entry in self._unsealed:
                self._check_copies(post.streams[1:], entry)
            self._unsealed, self._reworded = [], []

    def take_sealed(
        self, stream: str, entry_id: bytes, digest: str, sequences: range, members: Collection[str]
    ) -> list[bytes]:
        """Take the notices that an earlier edition sealed with this digest, and return their bodies."""
        entries = [self._readers[streams.NOTICES].take(b"%d-0" % sequence) for sequence in sequences]
        if notifications.digest_of(body for _, body in entries) != digest:
            edited = next((entry for entry in entries if self._has_other_copy(entry, members)), None)
            among = "" if edited or len(entries) == 1 else f", or one of the next {len(entries) - 1} is not"
            problem = f"is not the notice that {stream} {entry_id.decode()} sealed{among}"
            raise Difference(streams.NOTICES, (edited or next(iter(entries), (None,)))[0], problem)
        for entry in entries:
            self._check_copies([streams.notices(member) for member in _recipients(entry, members)], entry)
        return [body for _, body in entries]

    def _has_other_copy(self, entry: Entry, members: Collection[str]) -> bool:
        copies = (self._cut.fields_at(streams.notices(member), entry[0]) for member in members)
        return any(copy and copy.get(streams.FIELD) != entry[1] for copy in copies)

    def finish(self, notices_ahead: int = 0, letters_ahead: int = 0) -> None:
        """So many belong to commands that are not finished."""
        self._readers[streams.DEAD_LETTERS].finish(letters_ahead)
        common = self._readers[streams.NOTICES]
        for _ in range(notices_ahead):
            entry = common.take((common.peek() or (b"0-0",))[0])
            for reader in self._readers.values():
                if reader is not common and reader.peek() == entry:
                    reader.take(entry[0])
        for reader in self._readers.values():
            reader.finish()

    def _compare_dead_letter(self, entry: Entry, replayed: bytes) -> None:
        wanted = json.loads(replayed)
        wanted["data"]["reason"] = self._reason
        stored = parsed(streams.DEAD_LETTERS, entry)
        if problem := contrast(stored, wanted):
            raise Difference(streams.DEAD_LETTERS, entry[0], problem)

    def _compare_notice(self, entry: Entry, replayed: bytes) -> None:
        """Another release may have worded it otherwise, or not yet had one of its optional fields."""
        stored, wanted = parsed(streams.NOTICES, entry), json.loads(replayed)
        variance = contrast(stored, wanted) or "is not laid out as a replay gives it"
        fields = catalogue.notices()[wanted["type"]].model_fields
        for name in wanted["data"].keys() - stored["data"].keys():
            if not fields[name].is_required():
                del wanted["data"][name]
        wanted["data"]["text"] = stored["data"].get("text")
        if problem := contrast(stored, wanted):
            raise Difference(streams.NOTICES, entry[0], problem)
        self._reworded.append(Difference(streams.NOTICES, entry[0], variance))

    def _check_digest(self, stream: str, entry_id: bytes, digest: str) -> None:
        if notifications.digest_of(body for _, (_, body) in self._unsealed) != digest:
            if not self._reworded:
                raise Difference(stream, entry_id, "has a digest that is not that of its notices")
            edited = self._reworded[0]
            edited.problem = f"is not the notice that {stream} {entry_id.decode()} sealed: it {edited.problem}"
            raise edited
        for variance in self._reworded:
            self._variances.note(variance)

    def _check_copies(self, own_streams: Collection[str], entry: Entry) -> None:
        entry_id, body = entry
        for stream in own_streams:
            copy = (self._readers.get(stream) or Reader(self._cut, stream)).take(entry_id)
            if copy != entry:
                problem = contrast(parsed(stream, copy), json.loads(body), witness="the common stream has")
                raise Difference(stream, entry_id, problem or "is not the same text as on the common stream")


def _recipients(entry: Entry, members: Collection[str]) -> list[str]:
    notice = parsed(streams.NOTICES, entry)
    contract = catalogue.notices().get(str(notice.get("type")))
    if contract is None:
        raise Difference(streams.NOTICES, entry[0], "is no notice that Backstop knows")
    if contract.audience == "all":
        return sorted(members)
    member = notice["data"].get("member") if contract.audience == "member" else None
    return [] if member is None else [member]
