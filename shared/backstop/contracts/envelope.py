"""The CloudEvents 1.0 envelope of a command, and reading one."""

import json
from functools import cache
from hashlib import sha256
from typing import Annotated, Any, Generic, Literal, NamedTuple, TypeVar

from pydantic import BaseModel, Field, ValidationError

from backstop.contracts.base import Command
from backstop.contracts.catalogue import command_named
from backstop.contracts.problems import Problem, in_one_line, problems

LARGEST_COMMAND = 256 * 2**20

C = TypeVar("C", bound=Command)


class Received(NamedTuple):
    """An entry of the commands stream, as intake gets it. `body` is None if it has no `json` field."""

    number: int
    body: bytes | None


class Envelope(BaseModel):
    """CloudEvents lets a sender add attributes, such as `time`. They are passed over."""

    specversion: Literal["1.0"]
    id: Annotated[str, Field(min_length=1, max_length=256)]
    source: Annotated[str, Field(min_length=1, max_length=256)]
    type: str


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
        raise Malformed("the entry has no field named json")
    if len(body) > LARGEST_COMMAND:
        raise Malformed(f"the command is {len(body):,} bytes, and the limit is {LARGEST_COMMAND:,}")
    try:
        envelope = Envelope.model_validate_json(body)
    except ValidationError as error:
        raise Malformed(f"not a CloudEvents 1.0 event: {in_one_line(problems(error))}") from None
    try:
        return envelope, _data_of(envelope.type).model_validate_json(body).data
    except ValidationError as error:
        found = [Problem(path[1:] or path, cause) for path, cause in problems(error)]
        raise Malformed(in_one_line(found), envelope) from None
    except ValueError as error:
        raise Malformed(str(error), envelope) from None


def write_command(type: str, data: dict[str, Any], *, source: str, id: str) -> bytes:
    return json.dumps({"specversion": "1.0", "id": id, "source": source, "type": type, "data": data}).encode()


def content_digest(command: Command) -> str:
    """Equal for equal meaning. Defaults are left out, so that a new optional field changes no digest."""
    content = command.__pydantic_serializer__.to_json(command, exclude_defaults=True)
    return sha256(command.type.encode() + content).hexdigest()[:24]
