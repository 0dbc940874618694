"""Trying a file's commands on a copy of the house, and sending them only if all would be accepted."""

import json
from collections.abc import Sequence

from backstop.client import Client, Outcome
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.members import AdmitMember
from backstop.contracts.envelope import content_digest, read_command, write_command
from backstop.failures import Failure, at_most, printable
from backstop.progress import tracked
from backstop.topology import INTAKE
from backstop_console.importing.identity import SOURCE, Identified, digest, identify
from backstop_console.importing.overlap import LOAD, check_overlap
from backstop_console.importing.refusals import refused_rows
from backstop_console.publishing.sending import deliver, report
from backstop_files.scenarios.scenario import Step
from backstop_files.sheets.commands import CommandFile
from backstop_views.playing import surprises
from backstop_views.replica import Replica


def load(client: Client, file: CommandFile, batch: str, skip_repeats: bool, as_json: bool) -> None:
    house = Replica(client)
    if house.states[INTAKE].opened_with is None:
        raise Failure(f"house {client.house} is not open: send house.open first")
    commands = identify(house, file, batch)
    steps, payments = _steps(file, commands), file.contract is RecordPayment
    _check(house, file, commands, steps)
    if payments and not skip_repeats:
        check_overlap(client, commands)
    outcomes = {c.id: Outcome(c.earlier.number, repeats=c.earlier.number) for c in commands if c.earlier}
    if new := [step for step in steps if step.id not in outcomes]:
        # Intake passes over the payments that it has had. They go again so that the stream holds each file whole.
        sent = steps if payments else new
        outcomes |= zip((step.id for step in sent), deliver(client, sent), strict=True)
    else:
        client.wait([INTAKE, file.contract.owner], max(outcome.number for outcome in outcomes.values()))
    _report(commands, steps, [outcomes[step.id] for step in steps], as_json)


def _steps(file: CommandFile, commands: Sequence[Identified]) -> list[Step]:
    kind, steps = file.contract.type, []
    attribute = json.dumps({LOAD: digest(sorted(command.key for command in commands))}).encode()[:-1]
    for identified in commands:
        body = write_command(kind, identified.command.data, source=SOURCE, id=identified.id)
        steps.append(Step(identified.command.where, kind, identified.id, attribute + b", " + body[1:]))
    return steps


def _check(house: Replica, file: CommandFile, commands: Sequence[Identified], steps: Sequence[Step]) -> None:
    errors = []
    for identified, step in tracked(zip(commands, steps, strict=True), "Checking against the house", len(steps)):
        if identified.earlier is None:
            if (reason := house.send(step.body).outcome.reason) is not None:
                errors += refused_rows(house, file, identified.command, reason)
        elif file.contract is RecordPayment and identified.earlier.digest != content_digest(read_command(step.body)[1]):
            errors.append(
                f"{step.where}: a different payment with the reference {identified.command.data['reference']} was "
                f"loaded as command {identified.earlier.number}. If all in this file are new, give --batch NAME"
            )
    if errors:
        raise Failure(*at_most(errors), "nothing was loaded")


def _report(commands: Sequence[Identified], steps: Sequence[Step], outcomes: Sequence[Outcome], as_json: bool) -> None:
    loaded = repeated = 0
    for identified, step, outcome in zip(commands, steps, outcomes, strict=True):
        rows = len(identified.command.rows) or len(identified.command.data.get("rows", ())) or 1
        repeated += rows if outcome.repeats else 0
        loaded += 0 if outcome.repeats or outcome.rejected else rows
        if as_json:
            report(step, outcome, as_json)
    if not as_json:
        again = (
            " If they are meant to count again, give --batch NAME."
            if not loaded and steps[0].type != AdmitMember.type
            else ""
        )
        print(printable(f"Rows loaded: {loaded:,}." + (f" Loaded before: {repeated:,}.{again}" if repeated else "")))
    if refused := surprises(steps, outcomes):
        raise Failure(
            *at_most(refused), "the house changed while the file was checked. Put it right, and load it again"
        )
