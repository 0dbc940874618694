"""The three kinds of message. Defining a subclass with a `type` registers it."""

import builtins
from datetime import date
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field

from backstop.topology import ALLOCATION

Audience = Literal["member", "all", "operations"]


class Contract(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, json_schema_serialization_defaults_required=True
    )


def _register(registry: dict[str, Any], name: str, contract: type) -> str:
    if registry.setdefault(name, contract) is not contract:
        raise TypeError(f"{name} is already the type of {registry[name].__name__}")
    return name


class Command(Contract):
    """A request, decided by the one service that is its `owner`.

    `also` names the other services that may publish events because of it. Nobody waits for the rest, which
    is what lets them be down. A command that `gathers` needs the latest from allocation, and from any other
    service downstream of its owner that it `consults`. One that is `final` sends out what cannot be called back,
    so the console shows its effects first.
    """

    type: ClassVar[str]
    owner: ClassVar[str]
    publishers: ClassVar[frozenset[str]]
    gathers: ClassVar[bool]
    consults: ClassVar[frozenset[str]]
    final: ClassVar[bool]
    registry: ClassVar[dict[str, builtins.type["Command"]]] = {}

    def __init_subclass__(
        cls,
        type: str = "",
        owner: str = "",
        also: tuple[str, ...] = (),
        gathers: bool = False,
        final: bool = False,
        consults: tuple[str, ...] = (),
    ) -> None:
        super().__init_subclass__()
        if type:
            cls.type = _register(Command.registry, type, cls)
            cls.owner, cls.publishers = owner, frozenset((owner, *also))
            cls.gathers, cls.final = gathers, final
            cls.consults = frozenset((ALLOCATION, *consults) if gathers else consults)

    @property
    def is_final(self) -> bool:
        """As its type is, unless one of its fields makes a correction of it."""
        return self.final

    def cited_notice(self) -> int | None:
        """The `sequence` of a notice that its owner must read before it can decide."""
        return None


class Event(Contract):
    """A fact. Other services take it only from the stream of its `publisher`; with none, it is private."""

    type: ClassVar[str]
    publisher: ClassVar[str]
    registry: ClassVar[dict[str, builtins.type["Event"]]] = {}

    def __init_subclass__(cls, type: str = "", publisher: str = "") -> None:
        super().__init_subclass__()
        if type:
            cls.type = _register(Event.registry, type, cls)
            cls.publisher = publisher


class Notice(Contract):
    """Every notice goes to the common stream, and to the own streams of its `audience`."""

    type: ClassVar[str]
    audience: ClassVar[Audience]
    registry: ClassVar[dict[str, builtins.type["Notice"]]] = {}

    number: str = Field(default="", description="The notice's stable number, which is also the CloudEvent's id")
    issued_on: date = Field(default=date.min, description="The business date of issue")
    text: str = Field(description="The notice in words")

    def __init_subclass__(cls, type: str = "", audience: Audience = "member") -> None:
        super().__init_subclass__()
        if type:
            cls.type = _register(Notice.registry, type, cls)
            cls.audience = audience
