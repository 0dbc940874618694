"""`backstop publish`: one form for each command, and one for a scenario."""

from collections.abc import Sequence
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any
from uuid import uuid4

import typer

from backstop.contracts import catalogue
from backstop.contracts.base import Command
from backstop.contracts.envelope import write_command
from backstop_console.checking import wire_data
from backstop_console.failures import Unusable
from backstop_console.house import open_client
from backstop_console.options import DEFAULT_TIMEOUT, House, Json, RedisUrl, ScenarioName, Timeout, new_app
from backstop_console.publishing import flags
from backstop_console.publishing.sending import send_scenario, send_steps
from backstop_console.scenarios.examples import examples, find_scenario
from backstop_console.scenarios.scenario import Step, load_scenario


def app(arguments: Sequence[str], prog_name: str) -> None:
    commands, form = catalogue.commands(), new_app()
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
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    timeout: Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Send a scenario to a running house, or one command: `backstop publish COMMAND --help` gives its flags."""
    scenario = load_scenario(find_scenario(name))
    with open_client(redis_url, house, timeout) as client:
        send_scenario(client, scenario, as_json)


def _command_form(contract: type[Command]) -> Any:
    def form(
        *,
        command_id: Annotated[
            str | None, typer.Option("--id", help="Makes it safe to send again; else a new one.")
        ] = None,
        command_source: Annotated[str, typer.Option("--source", help="Who sends it.")] = "console",
        as_json: Json = False,
        redis_url: RedisUrl = None,
        house: House = None,
        timeout: Timeout = DEFAULT_TIMEOUT,
        **fields: Any,
    ) -> None:
        data, id = wire_data(flags.command_from(contract, fields)), command_id or str(uuid4())
        step = Step(command_source, contract.type, id, write_command(contract.type, data, source=command_source, id=id))
        with open_client(redis_url, house, timeout) as client:
            send_steps(client, [step], as_json)

    common = [p for p in signature(form).parameters.values() if p.kind is Parameter.KEYWORD_ONLY]
    generated = signature(form).replace(parameters=[*flags.parameters(contract), *common])
    form.__signature__ = generated  # type: ignore[attr-defined]
    form.__annotations__ = {name: parameter.annotation for name, parameter in generated.parameters.items()}
    return form
