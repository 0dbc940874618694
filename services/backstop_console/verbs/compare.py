"""`backstop compare`."""

from typing import Annotated

import typer

from backstop.failures import Failure, Unusable
from backstop.rulebooks.rulebook import load_rulebook
from backstop_console.options import Json, ScenarioName, new_app
from backstop_console.terminal import print_json, print_sheets
from backstop_files.checking import amount_flag
from backstop_files.scenarios.examples import find_scenario
from backstop_files.scenarios.scenario import load_scenario
from backstop_membership.queries import names
from backstop_views.former.comparison import Line, compare, tally_new_rules
from backstop_views.former.replay import FormerWaterfall
from backstop_views.playing import simulate, surprises
from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.states import States
from backstop_views.tables.names import with_names

app = new_app()

RetainedEarnings = Annotated[
    str, typer.Option(metavar="AMOUNT", help="FICC's retained earnings before the first default.")
]

_LABELS = {
    "corporate_contribution": "Corporate contribution",
    "members": "Members",
    "not_allocated": "Not allocated",
    "met_before_notice": "Met by later recoveries and receipts",
}
_COLUMNS = ["Former rules", "New rules", "Change"]


@app.command("compare")
def compare_rules(name: ScenarioName, retained_earnings: RetainedEarnings, as_json: Json = False) -> None:
    """Show who bears a scenario's losses under FICC's former rules, beside the rules of SR-FICC-2017-022."""
    earnings, scenario = amount_flag("--retained-earnings", retained_earnings), load_scenario(find_scenario(name))
    rules = load_rulebook(scenario.rulebook).clearing_fund.former_rules
    if rules is None:
        raise Unusable(f"{name} uses the {scenario.rulebook} rulebook, and only FICC's former rules are built in")
    house, outcomes, _ = simulate(scenario)
    if unexpected := surprises(scenario.steps, outcomes):
        raise Failure(*unexpected)
    states, former = States.of(house), FormerWaterfall(rules.value, earnings)
    former.take_all(states.membership)
    _show(list(compare(former.tally, tally_new_rules(states.allocation))), as_json, names(states.membership))


def _show(lines: list[Line], as_json: bool, known: dict[str, str]) -> None:
    if as_json:
        for line in lines:
            print_json(line._asdict() | {"former": Dollars(line.former), "new": Dollars(line.new)})
        return
    totals = [[_LABELS[line.item], line.division or "all", *_figures(line)] for line in lines if not line.member]
    members = [[line.member, line.division, *_figures(line)] for line in lines if line.member]
    sheets = [
        Sheet("By division", ["Borne by", "Division", *_COLUMNS], totals),
        Sheet("By member", ["Member", "Division", *_COLUMNS], members),
    ]
    print_sheets(with_names(sheets, known))


def _figures(line: Line) -> list[Dollars]:
    return [Dollars(line.former), Dollars(line.new), Dollars(line.new - line.former)]
