"""`backstop simulate`."""

from backstop_console.options import Json, ScenarioName, new_app
from backstop_console.outcome import show_outcome
from backstop_console.signing import KeyFile, scenario_keys
from backstop_files.scenarios.examples import find_scenario
from backstop_files.scenarios.scenario import load_scenario
from backstop_views import playing

app = new_app()


@app.command()
def simulate(name: ScenarioName, as_json: Json = False, key: KeyFile = None) -> None:
    """Play a scenario through the services' rules in one process, with no server. The output is `run`'s."""
    scenario = load_scenario(find_scenario(name), scenario_keys(key))
    house, outcomes, notices = playing.simulate(scenario)
    show_outcome(scenario, outcomes, notices, house.states.__getitem__, as_json)
