"""`backstop watch`."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from time import sleep
from typing import Annotated

import typer
from rich.console import Console
from rich.live import Live

from backstop_admin.connecting import open_client
from backstop_console.opening import ScenarioFlag, play
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.screen import draw
from backstop_console.terminal import print_document, print_json
from backstop_views.sources.live import LiveSource
from backstop_views.tables.standing import MOST_ROWS
from backstop_views.watching.following import frames
from backstop_views.watching.frame import Frame, frame_of

app = new_app()

Once = Annotated[bool, typer.Option("--once", help="Print the view once, and stop.")]
Interval = Annotated[float, typer.Option(min=0.05, max=3600, help="Seconds between looks at the house.")]


@app.command()
def watch(
    once: Once = False,
    interval: Interval = 1.0,
    scenario: ScenarioFlag = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Follow the waterfall, rounds, deadlines, unpaid amounts, open repos and service health, until Ctrl-C.

    Into a pipe or a file, and with --json, the view is printed again each time that it changes.

    A small window loses rows and columns, and says so, but never digits. If Redis goes away, the last figures stay up,
    marked as out of date.

    In JSON it has house, rulebook, date, outstanding, overdue, credited, credit, recovered, waterfalls, rounds,
    deadlines, unpaid, repos, approvals, services, and trouble, which is null unless the figures are out of date. A
    running house adds the counts commands, notices and dead_letters.
    """
    if scenario is not None:
        _print(frame_of(play(scenario, redis_url, house)), as_json)
        return
    with suppress(KeyboardInterrupt), open_client(redis_url, house) as client:
        looks, console = frames(LiveSource(client)), Console()
        if once:
            _print(next(looks), as_json)
        elif sys.stdout.isatty() and not console.is_dumb_terminal and not as_json:
            _keep_drawing(looks, console, interval)
        else:
            _keep_printing(looks, as_json, interval)


def _print(frame: Frame, as_json: bool) -> None:
    if as_json:
        print_json(frame.record())
    else:
        print_document(frame.document(), MOST_ROWS)
    sys.stdout.flush()


def _keep_printing(looks: Iterator[Frame], as_json: bool, interval: float) -> None:
    shown = None
    for frame in looks:
        if frame.gist() != shown:
            _print(frame, as_json)
            shown = frame.gist()
        sleep(interval)


def _keep_drawing(looks: Iterator[Frame], console: Console, interval: float) -> None:
    first, shown = next(looks), None
    with Live(console=console, screen=True, auto_refresh=False) as screen:
        for frame in chain([first], looks):
            if (frame.gist(), console.size) != shown:
                screen.update(draw(frame, *console.size), refresh=True)
                shown = frame.gist(), console.size
            sleep(interval)
