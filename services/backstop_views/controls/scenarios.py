"""Making a scenario ready for a house that is, or will be, under controls."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from backstop.client import Client
from backstop.contracts import catalogue
from backstop.contracts.commands.controls import EnableControls
from backstop.topology import INTAKE
from backstop_files.scenarios.scenario import SOURCE, Step
from backstop_files.scenarios.signing import OpenKey, Signers
from backstop_intake import queries as intake
from backstop_views.house import read_state


def signed_parts(client: Client, parts: list[list[Step]], open_key: OpenKey) -> list[list[Step]]:
    """A part ends with each step that could wait, since a later step must not pass it."""
    steps, controls = [step for part in parts for step in part], client.controls()
    if controls is None and all(step.type != EnableControls.type for step in steps):
        return parts
    signers, first = Signers(open_key, controls), len(parts[0]) if len(parts) > 1 else 0
    if controls is not None:
        steps = _asked_again(read_state(client, INTAKE), steps)
    found: list[list[Step]] = [[]]
    for place, step in enumerate(signers.sign(steps), 1):
        found[-1].append(step)
        if place == first or (step.type in catalogue.commands() and intake.could_wait(catalogue.commands()[step.type])):
            found.append([])
    return [part for part in found if part]


def _asked_again(state: intake.State, steps: Sequence[Step]) -> list[Step]:
    """A step's id is fixed by the file. One that was declined, lapsed or was beyond its signer needs another."""
    controls, ids = intake.controls(state), {}
    names = {holder.name for holder in controls.holders} if controls else set()
    turned_down = {number for number, end in intake.decisions(state).items() if end.decision != "approved"}

    def is_spent(step: Step, id: str) -> bool:
        if first := intake.first_use(state, SOURCE, id):
            return first.number in turned_down and not (step.must_wait or step.id in decided_here)
        return not step.must_be_rejected and any(intake.first_use(state, name, id) for name in names)

    decided_here = {step.decides for step in steps}
    for step in steps:
        tries = (f"{step.id}.{attempt}" if attempt else step.id for attempt in count())
        ids[step.id] = next(id for id in tries if not is_spent(step, id))
    return [replace(step, id=ids[step.id], decides=ids.get(step.decides or "")) for step in steps]
