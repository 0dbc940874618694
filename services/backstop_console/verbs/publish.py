"""`backstop publish`: one form for each command, and one for a scenario."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any
from uuid import uuid4

import typer

from backstop.client import Client
from backstop.contracts import catalogue
from backstop.contracts.base import Command
from backstop.contracts.commands.controls import sendable
from backstop.contracts.envelope import now, write_command
from backstop.failures import Unusable
from backstop_admin.connecting import open_client
from backstop_console.options import (
    DEFAULT_TIMEOUT,
    House,
    Json,
    RedisUrl,
    ScenarioName,
    Timeout,
    Yes,
    named_parameters,
    new_app,
    with_parameters,
)
from backstop_console.publishing import flags
from backstop_console.publishing.safety import clear_to_send, rehearse
from backstop_console.publishing.sending import scenario_parts, send_and_echo, send_parts
from backstop_console.signing import KEY_HELP, KeyFile, open_sender, scenario_keys
from backstop_files.scenarios.examples import examples, find_scenario
from backstop_files.scenarios.scenario import Step, read_scenario
from backstop_views.controls.scenarios import signed_parts

LONGEST_ID = 250

DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Show what it would cause, as notices with --json, and send nothing.")
]


def app(arguments: Sequence[str], prog_name: str) -> None:
    commands, form = sendable(), new_app()
    if name := next((argument for argument in arguments if argument in commands), None):
        form.command(help=commands[name].__doc__)(_command_form(commands[name]))
        place = arguments.index(name)
        form([*arguments[:place], *arguments[place + 1 :]], prog_name=f"{prog_name} {name}")
        return
    if arguments and not arguments[0].startswith("-"):
        _refuse_misspelt_command(arguments[0])
    listed = "\n".join(f"{name:<34}{(commands[name].__doc__ or '').splitlines()[0]}" for name in sorted(commands))
    form.command(epilog=f"\b\n{listed}", no_args_is_help=True)(_scenario_form)
    form(arguments, prog_name=prog_name)


def _refuse_misspelt_command(name: str) -> None:
    path = Path(name)
    if not (path.exists() or name in examples() or path.suffix in (".yaml", ".yml", ".json")):
        try:
            catalogue.command_named(name)
        except ValueError as error:
            raise Unusable(str(error), "`backstop publish --help` lists the commands") from None


def _scenario_form(
    name: ScenarioName,
    key: KeyFile = None,
    yes: Yes = False,
    dry_run: DryRun = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Send a scenario to a running house, or one command: `backstop publish COMMAND --help` gives its flags."""
    scenario = read_scenario(find_scenario(name))
    with open_client(redis_url, house, timeout) as client:
        parts = signed_parts(client, scenario_parts(client, scenario), scenario_keys(key))
        _publish(client, parts, yes, dry_run, as_json, False)


def _command_form(contract: type[Command]) -> Callable[..., None]:
    def own(name: str, instead: str) -> str:
        """A command's field keeps its flag, as `--id` of command.approve does."""
        return instead if name in contract.model_fields else f"--{name}"

    id_flag, source_flag = own("id", "--command-id"), own("source", "--command-source")
    key_flags = dict.fromkeys((own("key", "--signing-key"), "--signing-key"))

    def form(
        *,
        command_id: Annotated[
            str | None, typer.Option(id_flag, help="Makes it safe to send again; else a new one.")
        ] = None,
        command_source: Annotated[
            str, typer.Option(source_flag, help="Who sends it; under controls, the key's holder.")
        ] = "console",
        signing_key: Annotated[Path | None, typer.Option(*key_flags, metavar="FILE", help=KEY_HELP)] = None,
        yes: Yes = False,
        dry_run: DryRun = False,
        as_json: Json = False,
        redis_url: RedisUrl = None,
        house: House = None,
        timeout: Timeout = DEFAULT_TIMEOUT,
        **fields: Any,
    ) -> None:
        first_id, steps = str(uuid4()) if command_id is None else command_id, []
        for name, text in (id_flag, first_id), (source_flag, command_source):
            if not 0 < len(text) <= LONGEST_ID or not text.isprintable():
                raise Unusable(f"{name}: use 1 to {LONGEST_ID} printable characters")
        for place, data in enumerate(flags.commands_from(contract, fields), 1):
            id = first_id if place == 1 else f"{first_id}-{place}"
            body = write_command(contract.type, data, source=command_source, id=id, time=now())
            steps.append(Step(command_source, contract.type, id, body))
        with open_sender(redis_url, house, timeout, signing_key) as client:
            client.source = command_source
            _publish(client, [steps], yes, dry_run, as_json, not as_json)

    return with_parameters(form, [*flags.parameters(contract), *named_parameters(form)])


def _publish(client: Client, parts: list[list[Step]], yes: bool, dry_run: bool, as_json: bool, echoes: bool) -> None:
    steps = [step for part in parts for step in part]
    if dry_run:
        rehearse(client, steps, as_json)
        return
    clear_to_send(client, steps, yes)
    if echoes:
        send_and_echo(client, steps)
    else:
        send_parts(client, parts, as_json)
