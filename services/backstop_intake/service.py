"""Every entry of the commands stream takes effect once, or is turned away with a reason."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.envelope import Malformed, Received, content_digest, read_command
from backstop.contracts.events.house import CommandAccepted, CommandRejected, CommandRepeated
from backstop.service import Post, Refusal, Service, on
from backstop.topology import INTAKE
from backstop_intake.days import decide_house
from backstop_intake.dead_letters import set_aside
from backstop_intake.state import State, evolve


def take_in(state: State, received: Received) -> Iterator[Event | Post]:
    try:
        envelope, command = read_command(received.body)
    except Malformed as malformed:
        yield from set_aside(received, malformed)
        return
    source, id, number, digest = envelope.source, envelope.id, received.number, content_digest(command)
    if first := state.seen.find(source, id):
        if first.digest == digest:
            yield CommandRepeated(source=source, id=id, number=number, first_number=first.number)
        else:
            reason = f"{source} already used the id {id} for other content: give this command a new id"
            yield CommandRejected(source=source, id=id, number=number, reason=reason)
        return
    try:
        events = decide_house(state, command)
    except Refusal as refusal:
        yield CommandRejected(source=source, id=id, number=number, reason=str(refusal), digest=digest)
        return
    yield CommandAccepted(source=source, id=id, number=number, digest=digest, command=command)
    yield from events


service = Service(INTAKE, State, evolve, [on(Received, take_in)])
