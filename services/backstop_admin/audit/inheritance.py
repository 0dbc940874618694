"""Which of a service's commands an earlier edition decided. Those are read and checked, and cannot be replayed."""

from typing import NamedTuple

from backstop import streams
from backstop.contracts.events.editions import EditionBegan
from backstop.runtime.progress import Progress
from backstop.runtime.records import EDITION, Damaged, read_record
from backstop_admin.audit.cut import Cut


class Inheritance(NamedTuple):
    """Commands 1 to `last`. `began` is the event that follows them, once this edition has taken the service over."""

    last: int
    began: EditionBegan | None = None


def find_inheritance(cut: Cut, service: str, progress: Progress) -> Inheritance:
    if progress.edition < EDITION:
        return Inheritance(progress.position)
    stream, last = streams.events(service), 0
    for entry_id, text in cut.texts(stream):
        try:
            record = read_record(stream, (entry_id, text))
            if record.edition == EDITION:
                event = record.for_state()
                return Inheritance(record.number, event) if type(event) is EditionBegan else Inheritance(last)
            last = record.number
        except (Damaged, KeyError, ValueError):
            # The walk along the chain reports it, in its turn.
            continue
    return Inheritance(last)
