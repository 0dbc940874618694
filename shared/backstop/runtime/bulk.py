"""A bulk command is stored once. Intake's event has the SHA-256 of its text, as `sent`, in place of a copy."""

from hashlib import sha256
from typing import Any, cast

from pydantic_core import from_json

from backstop.contracts.commands.controls import HoldCommand
from backstop.contracts.entry import Referring
from backstop.contracts.envelope import read_command
from backstop.contracts.events.house import CommandAccepted
from backstop.contracts.packing import BULK_BYTES

_COPY, _SENT = b',"command":{', b',"sent":"'


def is_sent_in_bulk(event: CommandAccepted, sent: bytes) -> bool:
    """An entry that is held, or approves one that was, is accepted as a command other than the one that it holds."""
    return len(sent) >= BULK_BYTES and event.approves is None and type(event.command) is not HoldCommand


def referring_data(event: CommandAccepted, sent: bytes) -> bytes:
    rest = event.__pydantic_serializer__.to_json(event, exclude={"command"})
    return b'%b%b%b"}' % (rest[:-1], _SENT, sha256(sent).hexdigest().encode())


def refers(body: bytes, end: int) -> bool:
    """Of a `command.accepted` whose data ends here. One with a copy ends with the copy's own brace."""
    return body.endswith(b'"}', 0, end)


def fields_before_command(body: bytes, start: int, end: int) -> dict[str, Any]:
    """Those of a `command.accepted`, however large its command is."""
    at = body.index(_SENT if refers(body, end) else _COPY, start)
    return cast(dict[str, Any], from_json(body[start:at] + b"}"))


def with_command(body: bytes, start: int, end: int) -> CommandAccepted | None:
    """None unless the commands stream still has the very text that intake read."""
    fields, sent = from_json(body[start:end]), body.sent() if isinstance(body, Referring) else None
    if sent is None or sha256(sent).hexdigest() != fields.pop("sent"):
        return None
    return CommandAccepted(**fields, command=read_command(sent)[1])
