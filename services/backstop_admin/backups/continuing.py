"""A sound backup, followed by the commands that a later one has. The services work the rest out again."""

from collections.abc import Iterator
from pathlib import Path

from backstop import streams
from backstop.contracts.entry import text_of
from backstop.contracts.events.editions import EditionBegan
from backstop.failures import Unusable
from backstop.runtime.progress import Progress
from backstop.runtime.records import EDITION, Damaged, read_record
from backstop.topology import SERVICES
from backstop_admin.audit.cut import WholeEntry
from backstop_admin.backups.file import Backup

_PROGRESS = {streams.progress(service): service for service in SERVICES}


class Continued(Backup):
    def __init__(self, path: Path, later: Path) -> None:
        super().__init__(path)
        self._later = Backup(later)

    def entries(self) -> Iterator[tuple[str, WholeEntry]]:
        positions = dict.fromkeys(SERVICES, 0)
        for stream, entry in super().entries():
            if stream in _PROGRESS:
                positions[_PROGRESS[stream]] = Progress.read(entry[1].get(streams.FIELD, b"")).position
            if stream != streams.COMMANDS:
                yield stream, entry
        commands = self._later_commands(positions)
        for stream, entry in Backup(self.path).entries():
            if stream == streams.COMMANDS:
                if next(commands, None) != entry:
                    raise Unusable(
                        f"{self._later.path} does not begin with the commands of {self.path}: it lacks or has changed "
                        f"{entry[0].decode()}. It must be a later backup of the same house"
                    )
                yield stream, entry
        yield from ((streams.COMMANDS, entry) for entry in commands)

    def _later_commands(self, positions: dict[str, int]) -> Iterator[WholeEntry]:
        reached = {streams.events(service): position for service, position in positions.items()}
        for stream, entry in self._later.entries():
            if stream == streams.COMMANDS:
                yield entry
            elif stream in reached and (number := _inherited_command(stream, entry)) > reached[stream]:
                raise Unusable(
                    f"an earlier edition decided command {number}, which {self.path} does not reach, and this one "
                    "could give other notices for it: use a later backup, or the release that decided it"
                )


def _inherited_command(stream: str, entry: WholeEntry) -> int:
    """The command that an event shows an earlier edition to have decided. 0 for any other, or a damaged one."""
    try:
        record = read_record(stream, (entry[0], text_of(entry[1])))
    except Damaged:
        return 0
    return record.number if record.edition < EDITION or record.type.decode() == EditionBegan.type else 0
