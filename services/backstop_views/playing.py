"""Playing a scenario, and saying which steps did not go as it says."""

from collections.abc import Sequence
from typing import NamedTuple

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
    return [
        f"{step.where}: {step.type} {was} "
        + (
            f"rejected: {outcome.reason}"
            if outcome.rejected
            else "accepted, and the scenario expects it to be rejected"
        )
        for step, outcome in zip(steps, outcomes, strict=True)
        if outcome.rejected != step.must_be_rejected
    ]
