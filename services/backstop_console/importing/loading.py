"""Trying a file's commands on a copy of the house, and sending them only if all would be accepted."""

import json
from collections.abc import Sequence

from backstop.client import Client, Outcome
from backstop.contracts.commands.allocation import RecordPayment
from backstop.contracts.commands.members import AdmitMember
from backstop.contracts.envelope import write_command
from backstop.failures import Failure, Unusable, at_most, printable
from backstop.progress import tracked
from backstop.topology import INTAKE
from backstop_console.importing.identity import SOURCE, Identified, digest, identify
from backstop_console.importing.overlap import LOAD, check_overlap
from backstop_console.importing.payments import Settled, returns_of, settle
from backstop_console.importing.refusals import refused_rows
from backstop_console.publishing.sending import deliver, report
from backstop_files.scenarios.scenario import Step
from backstop_files.sheets.commands import CommandFile
from backstop_intake import queries as intake
from backstop_views.playing import left_waiting, surprises
from backstop_views.replica import Replica

CHANGED = "the house changed while the file was checked. Put it right, and load it again"


def open_replica(client: Client) -> Replica:
    house = Replica(client)
    if house.states[INTAKE].opened_with is None:
        raise Failure(f"house {client.house} is not open: send house.open first")
    if client.signing_key is None and intake.controls(house.states[INTAKE]):
        raise Unusable(f"house {client.house} takes only signed commands: give --key FILE, or set BACKSTOP_KEY")
    return house


def load(
    client: Client, file: CommandFile, batch: str, skip_repeats: bool, as_json: bool, rebook: bool = False
) -> None:
    house, payments = open_replica(client), file.contract is RecordPayment
    sent_before, commands = house.position, identify(house, file, batch)
    instead, reversals = settle(house, commands, skip_repeats, rebook) if payments and not batch else Settled({}, [])
    steps = [instead.get(command.key, step) for command, step in zip(commands, _steps(file, commands), strict=True)]
    reversals_wait = _try(house, reversals)
    _check(house, file, commands, steps)
    _try(house, returns := returns_of(house, file))
    if payments and not skip_repeats:
        check_overlap(client, commands)
    if reversals_wait:
        waiting = left_waiting(reversals, deliver(client, reversals))
        raise Failure(*waiting, "no row was loaded: load the file again once the reversals are approved")
    outcomes = {c.id: Outcome(c.earlier.number, repeats=c.earlier.number) for c in commands if c.earlier}
    rows = [step for step in steps if step]
    new = [step for step in rows if step.id not in outcomes]
    # Intake passes over the payments that it has had. They go again so that the stream holds each file whole.
    if sent := [*reversals, *(rows if payments and new else new), *returns]:
        outcomes |= zip((step.id for step in sent), deliver(client, sent), strict=True)
    else:
        client.wait([INTAKE, file.contract.owner], sent_before)
    _report(commands, steps, [*reversals, *returns], outcomes, as_json)


def _steps(file: CommandFile, commands: Sequence[Identified]) -> list[Step]:
    kind, steps = file.contract.type, []
    attribute = json.dumps({LOAD: digest(sorted(command.key for command in commands))}).encode()[:-1]
    for identified in commands:
        body = write_command(kind, identified.command.data, source=SOURCE, id=identified.id)
        steps.append(Step(identified.command.where, kind, identified.id, attribute + b", " + body[1:]))
    return steps


def _try(house: Replica, steps: Sequence[Step]) -> bool:
    """Whether any would wait for approval. The copy goes on as if it had been given."""
    outcomes = [house.send(step.body).outcome for step in steps]
    decided = [house.suppose_approved(o.repeats or o.number).outcome if o.waiting else o for o in outcomes]
    if refused := surprises(steps, decided, "would be"):
        raise Failure(*at_most(refused), "nothing was loaded")
    return any(outcome.waiting for outcome in outcomes)


def _check(house: Replica, file: CommandFile, commands: Sequence[Identified], steps: Sequence[Step | None]) -> None:
    errors = []
    for identified, step in tracked(zip(commands, steps, strict=True), "Checking against the house", len(steps)):
        if step and identified.earlier is None and (reason := house.send(step.body).outcome.reason) is not None:
            errors += refused_rows(house, file, identified.command, reason)
    if errors:
        raise Failure(*at_most(errors), "nothing was loaded")


def _report(
    commands: Sequence[Identified],
    steps: Sequence[Step | None],
    reversals: Sequence[Step],
    outcomes: dict[str, Outcome],
    as_json: bool,
) -> None:
    loaded = repeated = 0
    for identified, step in zip(commands, steps, strict=True):
        rows = len(identified.command.rows) or len(identified.command.data.get("rows", ())) or 1
        outcome = outcomes[step.id] if step else None
        repeated += rows if outcome is None or outcome.repeats else 0
        loaded += 0 if outcome is None or outcome.repeats or outcome.rejected or outcome.waiting else rows
    sent = [*filter(None, steps), *reversals]
    for step in sent if as_json else reversals:
        report(step, outcomes[step.id], as_json)
    if not as_json:
        may_repeat = not loaded and not any(step.type == AdmitMember.type for step in sent)
        again = " If they are meant to count again, give --batch NAME." if may_repeat else ""
        print(printable(f"Rows loaded: {loaded:,}." + (f" Loaded before: {repeated:,}.{again}" if repeated else "")))
    if refused := surprises(sent, [outcomes[step.id] for step in sent]):
        raise Failure(*at_most(refused), CHANGED)
