"""The one way in which a view opens a running house or a scenario."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from backstop import streams
from backstop.failures import Failure, Unusable
from backstop.progress import tracked
from backstop_admin.connecting import open_client
from backstop_console.signing import scenario_keys
from backstop_files.scenarios.examples import find_scenario
from backstop_files.scenarios.scenario import load_scenario
from backstop_views.playing import left_waiting, surprises
from backstop_views.sources.live import LiveSource
from backstop_views.sources.played import PlayedSource
from backstop_views.sources.source import Source

ScenarioFlag = Annotated[
    str | None,
    typer.Option("--scenario", metavar="FILE|EXAMPLE", help="Read the end of this scenario, with no server."),
]


@contextmanager
def open_source(scenario: str | None, redis_url: str | None, house: str | None) -> Iterator[Source]:
    if scenario is not None:
        yield play(scenario, redis_url, house)
        return
    with open_client(redis_url, house) as client:
        sent, source = client.redis.xlen(client.key(streams.COMMANDS)), LiveSource(client)
        if not sent:
            raise Failure(f"the house {client.house} is not open: send house.open first, or name another with --house")
        try:
            if source.states.membership.opened_with is None:
                raise Failure(f"the house {client.house} is not open yet: `backstop status` shows why")
            yield source
        finally:
            for service, position in source.positions().items():
                if position < sent:
                    print(f"warning: {service} has finished {position:,} of {sent:,} commands", file=sys.stderr)


def play(name: str, redis_url: str | None, house: str | None) -> PlayedSource:
    if redis_url is not None or house is not None:
        raise Unusable("--scenario needs no house: leave out --redis-url and --house")
    path = find_scenario(name)
    steps = load_scenario(path, scenario_keys(None)).steps
    source = PlayedSource(path.stem, (step.body for step in tracked(steps, "Playing the scenario", len(steps))))
    if unexpected := surprises(steps, source.outcomes) + left_waiting(steps, source.outcomes):
        raise Failure(*unexpected)
    return source
