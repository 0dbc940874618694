"""The ids of a file's commands. They come from its content, so that a house knows what it has had before."""

import json
from hashlib import sha256
from itertools import count
from typing import Any

from backstop.contracts.envelope import write_command
from backstop_files.scenarios.scenario import Step
from backstop_intake import queries as intake
from backstop_views.replica import Replica
from backstop_views.sources.states import States

SOURCE = "import"


def digest(*parts: Any) -> str:
    return sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


def tries_at(house: Replica, key: str) -> tuple[int, intake.FirstUse | None]:
    """How many ids this content has used, and the last of them unless it was refused."""
    state = States.of(house).intake
    tries = next(attempt for attempt in count() if intake.first_use(state, SOURCE, f"{key}.{attempt}") is None)
    last = intake.first_use(state, SOURCE, f"{key}.{tries - 1}") if tries else None
    return tries, last if last and house.refusal_of(last.number) is None else None


def step_for(house: Replica, where: str, type: str, data: dict[str, Any], key: str) -> Step:
    """It repeats the last try, unless that was refused."""
    tries, last = tries_at(house, key)
    id = f"{key}.{tries - bool(last)}"
    return Step(where, type, id, write_command(type, data, source=SOURCE, id=id))
