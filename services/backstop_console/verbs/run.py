"""`backstop run`."""

import os
import tempfile
from functools import partial
from pathlib import Path

from backstop.client import Client
from backstop.topology import SERVICES
from backstop_admin.local.fleet import running_fleet
from backstop_admin.local.processes import interrupt_on_termination
from backstop_admin.local.server import embedded_server
from backstop_admin.locating import load_settings
from backstop_console.options import Json, ScenarioName, Timeout, new_app
from backstop_console.outcome import show_outcome
from backstop_console.signing import KeyFile, scenario_keys
from backstop_files.scenarios.examples import find_scenario
from backstop_files.scenarios.scenario import load_scenario
from backstop_views.house import read_state

app = new_app()


@app.command()
def run(name: ScenarioName, as_json: Json = False, timeout: Timeout = 120.0, key: KeyFile = None) -> None:
    """Start a throwaway server and the services, play a scenario, and show the outcome.

    It never touches a running house, whatever BACKSTOP_REDIS_URL says: use `publish` for that.
    """
    scenario, house = load_scenario(find_scenario(name), scenario_keys(key)), load_settings().house
    log_level = os.environ.get("BACKSTOP_LOG_LEVEL") or "error"
    interrupt_on_termination()
    with (
        tempfile.TemporaryDirectory(prefix="backstop-") as data,
        embedded_server(Path(data)) as server,
        running_fleet(redis_url=server.url, house=house, data_dir=data, log_level=log_level) as fleet,
        Client(server.url, house, timeout=timeout) as client,
    ):
        client.while_waiting = fleet.check
        numbers = client.send([step.body for step in scenario.steps])
        client.wait(SERVICES, numbers[-1])
        notices = [delivery.body for delivery in client.notices()]
        show_outcome(scenario, client.outcomes(numbers), notices, partial(read_state, client), as_json)
