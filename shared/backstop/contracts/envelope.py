"""The CloudEvents 1.0 envelope of a command, and reading one."""

import json
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from itertools import islice
from typing import Annotated, Any, Generic, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, Field, ValidationError
from pydantic_core import from_json

from backstop.contracts.base import Command
from backstop.contracts.catalogue import command_named
from backstop.contracts.faststream_format import Unreadable
from backstop.contracts.limits import beyond_limits
from backstop.contracts.packing import Unopened
from backstop.contracts.problems import Problem, in_one_line, problems

# Putting a problem into words costs far more than finding it. Past this many, only the first rows' are told.
MOST_PROBLEMS_READ = 20_000
FIRST_ROWS = 100

# The parts of the console whose ids come from a file's content, and so are the same whoever signs.
SHARED_SOURCES = ("import", "scenario")

# Edition 1 said the same of an entry in FastStream's format, and the audit knows its dead letters by these words.
NO_BODY = "the entry has no field named json"

C = TypeVar("C", bound=Command)


class Received(NamedTuple):
    """An entry of the commands stream, as intake gets it. `body` may be `Signed`, or None with no `json` field."""

    number: int
    body: bytes | None


class Supposed(NamedTuple):
    """In a simulation, an approval of the `waiting` command that nobody gave."""

    number: int
    waiting: int


class Envelope(BaseModel):
    """CloudEvents lets a sender add attributes, such as `time`. They are passed over, but for `via` under controls."""

    specversion: Literal["1.0"]
    id: Annotated[str, Field(min_length=1, max_length=256)]
    source: Annotated[str, Field(min_length=1, max_length=256)]
    type: str
    via: Any = None


class _Data(BaseModel, Generic[C]):
    data: C


class Malformed(ValueError):
    """A command that cannot be read. It has an `envelope` if that much could be."""

    def __init__(self, reason: str, envelope: Envelope | None = None) -> None:
        super().__init__(reason)
        self.envelope = envelope


@cache
def _data_of(name: str) -> type[_Data[Command]]:
    return _Data[command_named(name)]  # type: ignore[misc, return-value]


def read_command(body: bytes | None) -> tuple[Envelope, Command]:
    if body is None:
        raise Malformed(NO_BODY)
    if isinstance(body, Unreadable | Unopened):
        raise Malformed(body.cause)
    if limit := beyond_limits(body):
        raise Malformed(limit)
    try:
        envelope = Envelope.model_validate_json(body)
    except ValidationError as error:
        raise Malformed(f"not a CloudEvents 1.0 event: {in_one_line(problems(error))}") from None
    try:
        return envelope, _data_of(envelope.type).model_validate_json(body).data
    except ValidationError as error:
        many = error.error_count() > MOST_PROBLEMS_READ
        raise Malformed(_of_many(error, envelope, body) if many else _in_words(error), envelope) from None
    except ValueError as error:
        raise Malformed(str(error), envelope) from None


def _in_words(error: ValidationError) -> str:
    return in_one_line([Problem(path[1:] or path, cause) for path, cause in problems(error)])


def _of_many(error: ValidationError, envelope: Envelope, body: bytes) -> str:
    reason = f"the command has {error.error_count():,} problems"
    try:
        _data_of(envelope.type).model_validate_json(json.dumps(_first_of(from_json(body))))
    except ValidationError as first:
        if first.error_count() <= MOST_PROBLEMS_READ:
            reason += f", beginning with {_in_words(first)}"
    return reason


def _first_of(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _first_of(item) for name, item in islice(value.items(), FIRST_ROWS)}
    return [_first_of(item) for item in value[:FIRST_ROWS]] if isinstance(value, list) else value


def wire_data(command: Command) -> dict[str, Any]:
    return command.model_dump(mode="json", exclude_defaults=True)


def write_command(type: str, data: dict[str, Any], *, source: str, id: str, time: str | None = None) -> bytes:
    envelope = {"specversion": "1.0", "id": id, "source": source, "type": type} | ({"time": time} if time else {})
    return json.dumps({**envelope, "data": data}).encode()


def now() -> str:
    """A sender's `time`. Only the audit trail reads it."""
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def content_digest(command: Command) -> str:
    """Equal for equal meaning. Defaults are left out, so that a new optional field changes no digest."""
    content = command.__pydantic_serializer__.to_json(command, exclude_defaults=True)
    return sha256(command.type.encode() + content).hexdigest()[:24]
