"""Finding a running house's controls without reading its history."""

from collections.abc import Callable, Iterable
from typing import Any, cast

from backstop.contracts.events.controls import ControlsSet
from backstop.runtime.bulk import fields_before_command
from backstop.runtime.records import Record

_CONTROLS_SET = ControlsSet.type.encode()


def accepted_fields(record: Record) -> dict[str, Any]:
    """Those of a `command.accepted` that come before the command, however large that is."""
    return fields_before_command(record.body, record.start, record.end)


def latest_controls(
    newest_first: Iterable[Record], records_of: Callable[[int], Iterable[Record]]
) -> ControlsSet | None:
    """From intake's events. Each accepted command says where the controls that checked it were set."""
    for record in newest_first:
        if record.type == _CONTROLS_SET:
            return cast(ControlsSet, record.event())
        if record.subject is not None:
            number = accepted_fields(record).get("signed_under")
            found = (r for r in (records_of(number) if number else ()) if r.type == _CONTROLS_SET)
            return latest_controls(found, records_of)
    return None
