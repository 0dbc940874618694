"""Commands that say who may send what, and that give or refuse a second person's approval."""

import re
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from backstop.contracts import catalogue
from backstop.contracts.base import Command, Contract
from backstop.contracts.fields import Id, Text
from backstop.signatures import public_key
from backstop.topology import INTAKE, NOTIFICATIONS


def _listed(value: object) -> object:
    """A flag or a spreadsheet's cell may hold several in one text."""
    texts = [value] if isinstance(value, str) else value
    if isinstance(texts, list) and all(isinstance(text, str) for text in texts):
        return re.findall(r"[^\s,;]+", " ".join(texts))
    return value


Name = Annotated[Id, Field(description="The operator's name, which is the `source` of all that it sends")]
PublicKey = Annotated[
    str, AfterValidator(public_key), Field(description="Base64 of the 32 bytes of an Ed25519 public key")
]
May = Annotated[
    list[Id],
    Field(min_length=1, max_length=200, description="The types of command that it may send, with * as in payment.*"),
    BeforeValidator(_listed),
]
WaitingSource = Annotated[str, Field(min_length=1, max_length=256, description="Who sent the waiting command")]
WaitingId = Annotated[str, Field(min_length=1, max_length=256, description="The waiting command's id")]


@lru_cache(maxsize=4096)
def covers(pattern: str, kind: str) -> bool:
    """Whether an item of `may` stands for a type of command."""
    return fnmatchcase(kind, re.sub(r"[?\[]", r"[\g<0>]", pattern))


class Operator(Contract):
    """A person or a system that sends commands."""

    name: Name
    key: PublicKey
    may: May

    def may_send(self, kind: str) -> bool:
        return any(covers(pattern, kind) for pattern in self.may)


class EnableControls(Command, type="controls.enable", owner=INTAKE, final=True):
    """From now on take only signed commands, and irreversible ones only with a second person's approval."""

    realm: Id = Field(description="A name that no other house has. A signature counts in this realm alone")
    operators: list[Operator] = Field(min_length=1, max_length=1000, description="At least two must be able to approve")


class EnrolOperator(Command, type="operator.enrol", owner=INTAKE, also=(NOTIFICATIONS,), final=True):
    """Add an operator, or give one another key or other rights. A key that is replaced is revoked."""

    name: Name
    key: PublicKey
    may: May


class RevokeOperator(Command, type="operator.revoke", owner=INTAKE, also=(NOTIFICATIONS,), final=True):
    """Remove an operator. Its key never counts again, and its commands that wait lapse."""

    name: Name
    reason: Text | None = Field(default=None, description="Why")


class Decide(Command):
    source: WaitingSource
    id: WaitingId
    reason: Text | None = Field(default=None, description="Why")


class ApproveCommand(Decide, type="command.approve", owner=INTAKE, also=(NOTIFICATIONS,)):
    """Approve another operator's waiting command, which then takes effect."""


class DeclineCommand(Decide, type="command.decline", owner=INTAKE, also=(NOTIFICATIONS,)):
    """Turn down a waiting command, or take back your own."""


class HoldCommand(Command, type="command.hold", owner=INTAKE, also=(NOTIFICATIONS,)):
    """What intake records in place of a command that must wait, so that no service acts on it. Nobody sends it."""

    approvers: list[str]


def sendable() -> dict[str, type[Command]]:
    return {name: contract for name, contract in catalogue.commands().items() if contract is not HoldCommand}
