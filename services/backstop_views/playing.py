"""Playing a scenario, and saying which steps did not go as it says."""

from collections.abc import Sequence
from typing import NamedTuple

from backstop.contracts.events.controls import awaiting
from backstop.runtime.outcome import Outcome
from backstop.runtime.simulation import Simulation
from backstop_files.scenarios.scenario import Scenario, Step
from backstop_views.wiring import new_simulation


class Simulated(NamedTuple):
    house: Simulation
    outcomes: list[Outcome]
    notices: list[bytes]


def simulate(scenario: Scenario) -> Simulated:
    simulated = Simulated(new_simulation(), [], [])
    for step in scenario.steps:
        played = simulated.house.send(step.body)
        simulated.outcomes.append(played.outcome)
        simulated.notices.extend(played.notices)
    return simulated


def surprises(steps: Sequence[Step], outcomes: Sequence[Outcome], was: str = "was") -> list[str]:
    found = ((step, _surprise(step, outcome)) for step, outcome in zip(steps, outcomes, strict=True))
    return [f"{step.where}: {step.type} {was} {surprise}" for step, surprise in found if surprise]


def _surprise(step: Step, outcome: Outcome) -> str | None:
    if outcome.rejected:
        return None if step.must_be_rejected else f"rejected: {outcome.reason}"
    if step.must_be_rejected and not outcome.waiting:
        return "accepted, and the scenario expects it to be rejected"
    if step.must_wait and not (outcome.waiting or outcome.repeats):
        return "accepted, and the scenario expects it to wait"
    return None


def left_waiting(steps: Sequence[Step], outcomes: Sequence[Outcome]) -> list[str]:
    """The steps that wait though no other decides them, and the scenario does not expect it. Outcomes may be fewer."""
    decided = {step.decides for step in steps}
    return [
        f"{step.where}: {step.type} is {awaiting(outcome.approvers)}"
        for step, outcome in zip(steps, outcomes, strict=False)
        if outcome.waiting and not step.must_wait and step.id not in decided
    ]
