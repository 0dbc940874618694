"""`backstop dead-letters`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from backstop.contracts.dead_letter import DeadLetter
from backstop.failures import Unusable, printable
from backstop_admin.connecting import open_client
from backstop_admin.dead_letters import as_it_was, corrected, find_letter, original, read_letters
from backstop_console.options import DEFAULT_TIMEOUT, House, Json, RedisUrl, Timeout, Yes, new_app
from backstop_console.publishing.safety import clear_to_send
from backstop_console.publishing.sending import send_steps
from backstop_console.signing import KeyFile, open_sender
from backstop_console.terminal import print_json, print_lines
from backstop_intake import queries as intake
from backstop_views.sources.live import LiveSource

Number = Annotated[int, typer.Argument(metavar="NUMBER", min=1, max=2**53, help="The number that the list shows.")]

_actions = new_app()


def app(arguments: Sequence[str], prog_name: str) -> None:
    """With no action named, it lists."""
    named = arguments and (arguments[0] == "--help" or not arguments[0].startswith("-"))
    _actions(arguments if named else ["list", *arguments], prog_name=prog_name)


@_actions.command("list")
def list_letters(as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """List the commands that could not be read, and why. This is the default."""
    with open_client(redis_url, house) as client:
        letters = list(read_letters(client))
        state = LiveSource(client).states.intake if any(letter.id for letter in letters) else intake.State()
    for letter in letters:
        resent_as = _resent_as(letter, state)
        if as_json:
            print_json(letter.model_dump() | {"resent_as": resent_as})
            continue
        sender = f"{letter.source} {letter.id}: " if letter.id else ""
        resent = f" (sent again as command {resent_as})" if resent_as else ""
        print(printable(f"{letter.number:>6}  {sender}{letter.reason}{resent}"))
    if not letters and not as_json:
        print("There are no dead letters.")


@_actions.command()
def show(number: Number, as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """Print a command as it was sent. Redirect it to a file, to correct it there."""
    with open_client(redis_url, house) as client:
        letter = find_letter(client, number)
        body = original(client, letter)
    text = body.decode(errors="backslashreplace")
    if as_json:
        print_json(letter.model_dump() | {"body": text, "truncated": False})
    elif sys.stdout.isatty():
        print(*map(printable, text.splitlines()), sep="\n")
    else:
        print_lines([body])


@_actions.command()
def resend(
    number: Number,
    file: Annotated[Path | None, typer.Option(help="The corrected command, as a CloudEvent in JSON.")] = None,
    key: KeyFile = None,
    yes: Yes = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Send a command again, corrected or as it was, and report its outcome. Only a corrected one is signed afresh."""
    if key and not file:
        raise Unusable("anyone could have written a dead letter, so --key signs only a --file that you have read")
    with open_sender(redis_url, house, timeout, key) if file else open_client(redis_url, house, timeout) as client:
        letter = find_letter(client, number)
        client.source = letter.source or client.source
        steps = [corrected(letter, file) if file else as_it_was(client, letter)]
        clear_to_send(client, steps, yes)
        send_steps(client, steps, as_json)


def _resent_as(letter: DeadLetter, state: intake.State) -> int | None:
    first = intake.first_use(state, letter.source, letter.id) if letter.source and letter.id else None
    return first.number if first and first.number > letter.number else None
