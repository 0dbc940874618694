"""`backstop stress`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Unusable
from backstop.topology import MEMBERSHIP
from backstop_console.opening import ScenarioFlag, open_source
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.reading_flags import with_reading_flags
from backstop_console.saving import Out, print_records, show
from backstop_files.sheets.reading import AS_MARKED, Reading
from backstop_views.what_ifs.stress import StressTest
from backstop_views.what_ifs.stress_losses import read_stress_losses
from backstop_views.what_ifs.stress_results import StressResults

app = new_app()

File = Annotated[Path, typer.Argument(help="A table of member, loss and, if need be, division.")]
Division = Annotated[str | None, typer.Option(help="The division of the rows that name none.")]
Top = Annotated[int, typer.Option(min=1, help="How many rows of each table to print. --out and --json give all.")]
Charges = Annotated[bool, typer.Option("--charges", help="With --json, give every member's charge in every case.")]


@app.command()
@with_reading_flags
def stress(
    file: File,
    division: Division = None,
    top: Top = 10,
    charges: Charges = False,
    scenario: ScenarioFlag = None,
    out: Out = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    reading: Reading = AS_MARKED,
) -> None:
    """From each member's stress loss, run the waterfall for every default and pair. The house is not changed.

    The loss's heading may be Stress loss, Loss or Amount. A member that has defaulted or left is passed over, with a
    note. In JSON each line has a record:

    "case", for each default and pair: defaulters, loss, defaulters_resources, contribution, tier_one, on_defaulters,
    unallocated, rounds (the last that it reaches), and the same by divisions.

    "worst_case", for each member: the amount and defaulters of the worst case that it survives, and single_amount and
    single_defaulter for single defaults alone.

    "next_round", for each row of the file: defaulter, division, stress_loss, and the loss_above which its default alone
    reaches round. That is round 2 unless the period is past round 1. Null means that nobody could be charged in it.
    """
    if charges and not as_json:
        raise Unusable("--charges needs --json")
    with open_source(scenario, redis_url, house) as source:
        copy = source.simulation()
    state = copy.states[MEMBERSHIP]
    if division is not None and division not in state.rulebook.divisions:
        raise Unusable(f"--division: must be {' or '.join(state.rulebook.divisions)}")
    results = StressResults(StressTest(copy, read_stress_losses(file, reading, state, division)), charges)
    if as_json and out is None:
        print_records(results.records())
    else:
        show(results.document(), results.records(), as_json, out, top)
