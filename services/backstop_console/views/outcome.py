"""The end of a scenario, shown the same way whether it was run or simulated."""

from collections.abc import Sequence

from backstop.runtime.outcome import Outcome
from backstop_console.failures import Failure
from backstop_console.scenarios.playing import surprises
from backstop_console.scenarios.scenario import Scenario
from backstop_console.views.standing import MOST_ROWS, StateOf, standing
from backstop_console.views.terminal import print_lines, print_sheets


def show_outcome(
    scenario: Scenario, outcomes: Sequence[Outcome], notices: Sequence[bytes], state_of: StateOf, as_json: bool
) -> None:
    if as_json:
        print_lines(notices)
    else:
        print_sheets(standing(state_of), MOST_ROWS)
        print(f"{len(outcomes):,} commands, {len(notices):,} notices. Add --json to print the notices.")
    if unexpected := surprises(scenario.steps, outcomes):
        raise Failure(*unexpected)
