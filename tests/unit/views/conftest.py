import json

import pytest

from tests.support.written import console_on


@pytest.fixture
def console(monkeypatch, capsys):
    return console_on("", monkeypatch, capsys)


@pytest.fixture
def view(console, tmp_path):
    """Run a verb on a scenario file of all the commands that a `House` has accepted."""

    def run(house, *arguments):
        opening, *commands = map(json.loads, house.bodies)
        steps = [{"date": opening["data"]["date"], "type": "date.advance"}]
        steps += [{"type": command["type"], **command["data"]} for command in commands]
        (tmp_path / "house.json").write_text(json.dumps({"rulebook": opening["data"]["rulebook"], "steps": steps}))
        return console(*arguments, "--scenario", tmp_path / "house.json")

    return run
