"""What an earlier edition recorded, held against the other records of the same facts."""

from collections.abc import Iterator, Sequence
from datetime import date

from backstop import streams
from backstop.contracts.base import Command, Event
from backstop.contracts.commands.controls import HoldCommand
from backstop.contracts.commands.house import AdvanceDate, AmendCalendar, OpenHouse
from backstop.contracts.dead_letter import DeadLetter
from backstop.contracts.envelope import NO_BODY, Envelope, Malformed, content_digest, read_command
from backstop.contracts.events import house
from backstop.service import HOUSE_CHANGES, Post
from backstop.topology import INTAKE
from backstop_admin.audit.findings import Difference, contrast
from backstop_intake import queries as intake

_INTAKE = streams.events(INTAKE)
_FATES = house.CommandAccepted | house.CommandRejected | house.CommandRepeated | house.CommandUnreadable
_SENT = "the commands stream has"
# As much of an unreadable command as every edition so far has put in its dead letter.
_BYTES_IN_A_LETTER = 2**20


def check_fate(number: int, body: bytes | None, fate: Event, state: intake.State) -> None:
    """Intake's first event for a command must be about the entry that is now on the commands stream."""
    if not isinstance(fate, _FATES) or fate.number != number:
        raise Difference(_INTAKE, b"%d-0" % number, "does not say what became of its command")
    if isinstance(fate, house.CommandUnreadable):
        return
    try:
        envelope, command = read_command(body)
    except Malformed as error:
        raise Difference(streams.COMMANDS, None, f"has an entry that intake read, and now {error}") from None
    sent = {"source": envelope.source, "id": envelope.id, "digest": content_digest(command)}
    digest = _digest_repeated(fate, envelope, state) if isinstance(fate, house.CommandRepeated) else fate.digest
    recorded = {"source": fate.source, "id": fate.id, "digest": digest or sent["digest"]}
    problem = _other_command(fate, command) if isinstance(fate, house.CommandAccepted) else None
    if problem := problem or contrast(recorded, sent, "data", _SENT):
        raise Difference(_INTAKE, b"%d-0" % number, problem)


def _digest_repeated(fate: house.CommandRepeated, envelope: Envelope, state: intake.State) -> str:
    for source in filter(None, (fate.source, envelope.via)):
        if first := intake.first_use(state, source, fate.id):
            approval = intake.decisions(state).get(first.number)
            if fate.first_number == (approval.decided_at if approval else first.number):
                return first.digest
    raise Difference(_INTAKE, b"%d-0" % fate.number, "repeats a command that did not have its id")


def _other_command(fate: house.CommandAccepted, sent: Command) -> str | None:
    """An entry that is held, or approves one that was, is accepted as another command. Its digest is its own."""
    if fate.command == sent or fate.approves is not None or type(fate.command) is HoldCommand:
        return None
    problem = contrast(fate.command.model_dump(mode="json"), sent.model_dump(mode="json"), "data.command", _SENT)
    return problem or f"is not of the type {sent.type}"


def dead_letter(fate: house.CommandUnreadable, body: bytes | None) -> Post:
    body = b"" if body is None or fate.reason == NO_BODY else body
    kept, cut = body[:_BYTES_IN_A_LETTER].decode(errors="backslashreplace"), len(body) > _BYTES_IN_A_LETTER
    letter = DeadLetter(
        number=fate.number, source=fate.source, id=fate.id, reason=fate.reason, body=kept, truncated=cut
    )
    return Post((streams.DEAD_LETTERS,), fate.number, letter.written())


def check_house_events(number: int, command: Command | None, events: Sequence[Event], today: date) -> None:
    """The date and the calendar must have moved as the command said. `today` is the date before it."""
    if list(map(_gist, events)) != list(_asked_for(command, today)):
        raise Difference(_INTAKE, b"%d-0" % number, "is not followed by the changes of date or calendar that it asks")


def _gist(event: Event) -> tuple[object, ...]:
    if isinstance(event, house.HouseOpened):
        return event.type, event.date, event.rulebook.name
    return event.type, *event.model_dump(include={"date", "day", "open"}).values()


def _asked_for(command: Command | None, today: date) -> Iterator[tuple[object, ...]]:
    if isinstance(command, OpenHouse):
        yield house.HouseOpened.type, command.date, command.rulebook
    elif isinstance(command, AmendCalendar):
        yield house.CalendarAmended.type, command.day, command.open
    elif isinstance(command, AdvanceDate):
        for day in range(today.toordinal(), command.date.toordinal()):
            yield house.DayEnded.type, date.fromordinal(day)
            yield house.DayBegan.type, date.fromordinal(day + 1)


def is_of_the_house(event: Event) -> bool:
    return event.type in HOUSE_CHANGES or type(event) is house.DayEnded


class Copies:
    """A service's copy of another's event must be one that the other published."""

    def __init__(self) -> None:
        # Feedback is copied long after, so all are kept, each as a hash.
        self._published: set[int] = set()

    def check(self, service: str, entry_id: bytes, event: Event) -> None:
        if not event.publisher:
            return
        content = hash((event.type, event.__pydantic_serializer__.to_json(event)))
        if event.publisher == service:
            self._published.add(content)
        elif content not in self._published:
            problem = f"is a copy of a {event.type} that {streams.events(event.publisher)} does not hold"
            raise Difference(streams.events(service), entry_id, problem)
