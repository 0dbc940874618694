"""The entry point. A verb's module is imported only when it is used, which keeps the console quick."""

import importlib
import os
import sys
from typing import Annotated

import typer

from backstop.failures import UNREACHABLE, Failure
from backstop_console.memory import collect_less_often

VERBS = {
    "run": "Play a scenario through the real services, on a throwaway server.",
    "simulate": "Play a scenario with no server.",
    "up": "Run the services and a durable embedded server until stopped.",
    "serve": "Run one service.",
    "publish": "Send one command, or a scenario, to a running house.",
    "approvals": "List the commands that wait for a second person.",
    "approve": "Approve a waiting command, after seeing its effects.",
    "decline": "Turn down a waiting command.",
    "log": "The audit trail: who sent what, who approved it, and its outcome.",
    "keys": "Make a signing key, or list a house's operators.",
    "notices": "Print notices.",
    "status": "Show where the house stands, and how far each service has got.",
    "import": "Load a spreadsheet of members, deposits, payments and so on.",
    "watch": "Follow the waterfall, deadlines and service health live.",
    "web": "Show the house in a browser, to operations and to each member.",
    "statement": "Show one member's account.",
    "explain": "Derive a notice's amount from its sources.",
    "report": "Write an HTML page and a workbook.",
    "exposure": "What a member pays as a loss grows, staying or withdrawing.",
    "stress": "Run the waterfall for every default and pair of defaults.",
    "compare": "Set a scenario beside FICC's former loss allocation rules.",
    "cclf": "Size the CCLF from a history, with no house.",
    "var": "Calculate VaR, with no house.",
    "backtest": "Backtest the VaR model, with no house.",
    "verify": "Check the hash chains, replay every command and reconcile the money.",
    "backup": "Write a house to a file.",
    "restore": "Load a backup into an empty house.",
    "repair": "Mend a member's stream or a stray key, or accept that Redis lost data.",
    "dead-letters": "List unreadable commands, or send one again.",
    "health": "Fail if a service is stuck or not running.",
    "acl": "Generate Redis users and their permissions.",
    "contracts": "Write the AsyncAPI document and JSON Schemas.",
}


def run_verb(context: typer.Context) -> None:
    module = importlib.import_module(f"backstop_console.verbs.{context.info_name}".replace("-", "_"))
    module.app(context.args, prog_name=f"backstop {context.info_name}")


def show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"backstop {version('backstop-ccp')}")
        raise typer.Exit


def common_flags(
    version: Annotated[bool, typer.Option("--version", callback=show_version, help="Print the version.")] = False,
) -> None:
    """Default management for a clearing house. `backstop VERB --help` tells more."""


def build() -> typer.Typer:
    app = typer.Typer(
        callback=common_flags,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    passed_on = {"allow_extra_args": True, "ignore_unknown_options": True, "allow_interspersed_args": False}
    for name, summary in VERBS.items():
        app.command(name, short_help=summary, add_help_option=False, context_settings=passed_on)(run_verb)
    return app


def main() -> None:
    collect_less_often()
    try:
        build()(prog_name="backstop")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        failure = _as_failure(error)
        for line in failure.lines:
            print(f"error: {line}", file=sys.stderr)
        sys.exit(failure.status)


def _as_failure(error: Exception) -> Failure:
    from redis import RedisError

    from backstop.client import NoAnswer
    from backstop.runtime.records import Damaged

    if isinstance(error, Failure):
        return error
    if isinstance(error, NoAnswer):
        return Failure(str(error), status=UNREACHABLE)
    if isinstance(error, RedisError):
        return Failure(f"Redis could not be used: {error}", status=UNREACHABLE)
    if isinstance(error, Damaged):
        return Failure(str(error))
    raise error
