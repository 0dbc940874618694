"""Sending steps to a running house, and reporting each outcome."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from redis import RedisError

from backstop import streams
from backstop.client import Client, NoAnswer, Outcome
from backstop.contracts import catalogue
from backstop.contracts.commands.house import OpenHouse
from backstop.contracts.events.controls import awaiting
from backstop.contracts.events.house import HouseOpened
from backstop.failures import Failure, printable
from backstop.progress import Meter
from backstop.runtime.store import progress_of
from backstop.topology import INTAKE, NOTIFICATIONS
from backstop_console.terminal import print_json
from backstop_files.scenarios.scenario import Scenario, Step
from backstop_membership import queries as membership
from backstop_views.playing import left_waiting, surprises
from backstop_views.previews.echoes import echo, notices_of
from backstop_views.sources.live import LiveSource

# The outcome is known by now. This is only so that `backstop notices` straight after shows the result.
NOTICES_GRACE_SECONDS = 3.0


def deliver(client: Client, steps: Sequence[Step]) -> list[Outcome]:
    """Send the steps, all or none, and wait for their outcomes."""
    numbers = client.send([step.body for step in steps])
    with Meter("Commands decided", len(steps)) as meter:
        client.while_waiting = partial(_show_decided, meter, client, steps[-1], numbers)
        try:
            outcomes = client.outcomes(numbers)
        except NoAnswer as error:
            raise NoAnswer(f"{error}. The last command's id is {steps[-1].id}") from None
        finally:
            client.while_waiting = lambda: None
    try:
        client.wait([NOTIFICATIONS], numbers[-1], min(client.timeout, NOTICES_GRACE_SECONDS))
    except NoAnswer:
        print("The notices are not out yet: `backstop status` shows which service is behind.", file=sys.stderr)
    return outcomes


def _show_decided(meter: Meter, client: Client, last: Step, numbers: range) -> None:
    """The client also calls this while Redis is away, so it must not wait for Redis itself."""
    stream = client.key(streams.progress(catalogue.commands().get(last.type, OpenHouse).owner))
    with suppress(RedisError):
        position = progress_of(client.redis.xrevrange(stream, count=1)).position
        meter.show(min(max(0, position + 1 - numbers[0]), len(numbers)))


def send_steps(client: Client, steps: Sequence[Step], as_json: bool) -> list[Outcome]:
    outcomes = deliver(client, steps)
    for step, outcome in zip(steps, outcomes, strict=True):
        report(step, outcome, as_json)
    if unexpected := surprises(steps, outcomes):
        raise Failure(*unexpected)
    return outcomes


def send_and_echo(client: Client, steps: Sequence[Step]) -> None:
    """The commands have taken effect by the time of the echo, so a fault in it must not look like theirs."""
    outcomes = send_steps(client, steps, False)
    taken = [(step, o.number) for step, o in zip(steps, outcomes, strict=True) if not o.repeats]
    try:
        names = membership.names(LiveSource(client).states.membership) if taken else {}
        for step, number in taken:
            for line in echo(step.body, notices_of(client, number), names):
                print(printable(f"        {line}"))
    except Exception as error:
        print(printable(f"It was sent, but what it caused cannot be shown: {error}"), file=sys.stderr)


def send_parts(client: Client, parts: Sequence[Sequence[Step]], as_json: bool) -> None:
    """It stops at a step that waits, which the later ones may need, and which a change of date would make lapse."""
    steps, outcomes = [step for part in parts for step in part], []
    for part in parts:
        outcomes += send_steps(client, part, as_json)
        if (left := len(steps) - len(outcomes)) and (waiting := left_waiting(steps, outcomes)):
            raise Failure(*waiting, f"later steps not sent: {left:,}. Publish the scenario again once it is approved")


def scenario_parts(client: Client, scenario: Scenario) -> list[list[Step]]:
    """What to send, part by part. An open house must have the same rulebook, and must accept the first date."""
    rulebook = _rulebook_of(client)
    if rulebook is None:
        return [scenario.steps]
    if rulebook != scenario.rulebook:
        raise Failure(f"the house runs the {rulebook} rulebook, and the scenario is for {scenario.rulebook}")
    _, first_date, *steps = scenario.steps
    return [[first_date], steps] if steps else [[first_date]]


def _rulebook_of(client: Client) -> str | None:
    for record in client.records(INTAKE, range(1, client.progress(INTAKE).position + 2)):
        if record.type.decode() == HouseOpened.type and isinstance(opened := record.event(), HouseOpened):
            return opened.rulebook.name
    return None


def report(step: Step, outcome: Outcome, as_json: bool) -> None:
    status = "rejected" if outcome.rejected else "waiting" if outcome.waiting else "accepted"
    if as_json:
        approvers = {"approvers": outcome.approvers} if outcome.waiting else {}
        print_json({"type": step.type, "id": step.id, "outcome": status, **outcome._asdict(), **approvers})
        return
    if outcome.waiting:
        how = f"`backstop approve {outcome.repeats or outcome.number}`"
        status = f"{awaiting(outcome.approvers)}, and has no effect until then: {how}"
    repeat = f" (already sent, as command {outcome.repeats})" if outcome.repeats else ""
    print(
        printable(
            f"{outcome.number:>6}  {step.type}  {status}{repeat}" + (f": {outcome.reason}" if outcome.reason else "")
        )
    )
