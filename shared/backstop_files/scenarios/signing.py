"""Signing a scenario's steps, from the point at which the house is under controls."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from backstop.contracts.commands.controls import EnableControls, EnrolOperator
from backstop.contracts.envelope import Malformed, read_command
from backstop.contracts.events.controls import ControlsSet
from backstop.keys import BadKey, Key, load_key

if TYPE_CHECKING:
    from backstop_files.scenarios.scenario import Step

# From the file that a step names, or from None for the key of whoever plays the scenario.
OpenKey = Callable[[Path | None], Key | None]


def named_keys_only(path: Path | None) -> Key | None:
    return load_key(path) if path else None


class Signers:
    """Who holds which key: as the house has it, and then as the steps themselves enrol."""

    def __init__(self, open_key: OpenKey = named_keys_only, controls: ControlsSet | None = None) -> None:
        self._open_key = open_key
        self._keys: dict[Path | None, Key | None] = {}
        self._realm = controls.realm if controls else None
        self._names = {holder.key: holder.name for holder in controls.holders} if controls else {}

    def sign(self, steps: Sequence["Step"]) -> Iterator["Step"]:
        senders: dict[str, str] = {}
        for step in steps:
            if self._realm is not None and (key := self._key(step)):
                senders[step.id] = name = self._name(step, key)
                step = replace(step, body=key.sign_as(name, self._realm, _addressed(step, senders)))
            yield step
            if step.type in (EnableControls.type, EnrolOperator.type) and not step.must_be_rejected:
                self._learn(step)

    def _name(self, step: "Step", key: Key) -> str:
        if key.public not in self._names and not step.must_be_rejected:
            raise BadKey(f"{step.where}: the key {key} belongs to no operator of the house")
        return self._names.get(key.public, "unknown")

    def _key(self, step: "Step") -> Key | None:
        if step.signed_by not in self._keys:
            self._keys[step.signed_by] = self._open_key(step.signed_by)
        return self._keys[step.signed_by]

    def _learn(self, step: "Step") -> None:
        with suppress(Malformed):
            _, command = read_command(step.body)
            if isinstance(command, EnrolOperator):
                self._names.setdefault(command.key, command.name)
            elif isinstance(command, EnableControls) and self._realm is None:
                self._realm, self._names = command.realm, {each.key: each.name for each in command.operators}


def _addressed(step: "Step", senders: dict[str, str]) -> bytes:
    """The step under its id as it now is. A decision also names whoever signed the step that it decides."""
    envelope = json.loads(step.body) | {"id": step.id}
    if step.decides in senders:
        envelope["data"] |= {"source": senders[step.decides], "id": step.decides}
    return json.dumps(envelope).encode()
