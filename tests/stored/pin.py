"""The notices that this edition gives for the stored scenarios, as digests."""

import json
from collections import defaultdict
from hashlib import sha256
from pathlib import Path

from backstop.runtime.records import EDITION
from backstop_files.scenarios.examples import examples
from backstop_files.scenarios.scenario import load_scenario
from backstop_views.playing import simulate

STORED = Path(__file__).parent
PIN = STORED / f"edition-{EDITION}.json"


def scenarios():
    own = {f"scenarios/{path.stem}": path for path in sorted((STORED / "scenarios").glob("*.yaml"))}
    return {f"examples/{name}": path for name, path in examples().items()} | own


def pinned():
    return json.loads(PIN.read_text()) if PIN.exists() else {}


def pin_of(path):
    """The commands have a digest too, which tells an edited scenario from a changed rule."""
    scenario, by_type = load_scenario(path), defaultdict(list)
    for notice in simulate(scenario).notices:
        by_type[json.loads(notice)["type"]].append(notice)
    commands = [{name: json.loads(step.body)[name] for name in ("type", "data")} for step in scenario.steps]
    return {
        "commands": _digest([json.dumps(commands, sort_keys=True).encode()]),
        "notices": {kind: _digest(notices) for kind, notices in sorted(by_type.items())},
    }


def changed_notices(before, now):
    """The types of notice that the same commands no longer give as they did."""
    if before["commands"] != now["commands"]:
        return []
    kinds = before["notices"].keys() | now["notices"].keys()
    return sorted(kind for kind in kinds if before["notices"].get(kind) != now["notices"].get(kind))


def _digest(parts):
    return sha256(b"\n".join(parts)).hexdigest()[:16]
