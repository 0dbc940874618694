"""The end of a scenario, shown the same way whether it was run or simulated."""

from collections.abc import Sequence

from backstop.failures import Failure
from backstop.runtime.outcome import Outcome
from backstop_console.terminal import print_lines, print_sheets
from backstop_files.scenarios.scenario import Scenario
from backstop_views.playing import left_waiting, surprises
from backstop_views.sources.states import StateOf
from backstop_views.tables.standing import MOST_ROWS, standing


def show_outcome(
    scenario: Scenario, outcomes: Sequence[Outcome], notices: Sequence[bytes], state_of: StateOf, as_json: bool
) -> None:
    if as_json:
        print_lines(notices)
    else:
        print_sheets(standing(state_of), MOST_ROWS)
        print(f"{len(outcomes):,} commands, {len(notices):,} notices. Add --json to print the notices.")
    if unexpected := surprises(scenario.steps, outcomes) + left_waiting(scenario.steps, outcomes):
        raise Failure(*unexpected)
