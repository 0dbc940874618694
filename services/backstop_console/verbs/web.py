"""`backstop web`."""

import signal
from contextlib import ExitStack, suppress
from functools import partial
from typing import Annotated

import typer

from backstop.failures import Unusable
from backstop.runtime.logs import configure_logs
from backstop_admin.connecting import open_client
from backstop_admin.locating import load_settings
from backstop_console.opening import ScenarioFlag, play
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json
from backstop_views.tables.members import memberships_of
from backstop_web import house as houses
from backstop_web.access.settings import load_web_settings
from backstop_web.serving import open_door, serve

DEFAULT_PORT, REDIS_TIMEOUT = 8470, 4.0

app = new_app()


@app.command()
def web(
    port: Annotated[int, typer.Option(min=0, max=65_535, help="0 takes any free port.")] = DEFAULT_PORT,
    host: Annotated[str, typer.Option(help="Any but loopback needs sign-in by OpenID Connect.")] = "127.0.0.1",
    member: Annotated[str | None, typer.Option(metavar="ID", help="The link shows only this member's pages.")] = None,
    scenario: ScenarioFlag = None,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
) -> None:
    """Show the house in a browser, until Ctrl-C. It only reads.

    It prints a link with a secret in it. With BACKSTOP_OIDC_ISSUER and the other settings of docs/web.md, people sign
    in instead, as operations or as a member.
    """
    settings = load_web_settings()
    configure_logs(load_settings().log_level)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        door = open_door(settings, host, port, member)
        stack.enter_context(door.listener)
        if scenario is not None:
            shown = houses.House(play(scenario, redis_url, house))
        else:
            connect = partial(open_client, redis_url, house, REDIS_TIMEOUT)
            shown = houses.RunningHouse(stack.enter_context(connect()), connect)
        if member is not None:
            if (state := shown.source.states.membership).opened_with is None:
                raise Unusable(f"the house {shown.source.name} is not open, so it has no member {member}")
            memberships_of(state, member)
        if as_json:
            print_json({"url": door.link, "house": shown.source.name, "port": door.listener.getsockname()[1]})
        else:
            advice = "Whoever has this link sees what you see" if door.secret else "People sign in here"
            print(f"Showing {shown.source.name} until Ctrl-C. {advice}:\n\n    {door.link}\n")
        print(end="", flush=True)
        serve(shown, settings, door)
