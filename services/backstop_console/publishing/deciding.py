"""Approving or declining a waiting command: show it and its effects, ask, and send the answer."""

import json
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Annotated
from uuid import uuid4

import typer

from backstop import streams
from backstop.client import Client
from backstop.contracts.commands.controls import ApproveCommand, Decide
from backstop.contracts.envelope import wire_data, write_command
from backstop.failures import Failure, Unusable, printable
from backstop_console.options import DEFAULT_TIMEOUT, House, Json, RedisUrl, Timeout, Yes
from backstop_console.publishing.effects import show_effects
from backstop_console.publishing.safety import CHANGED, MOST_NOTICES_SHOWN, ask, foresee
from backstop_console.publishing.sending import send_steps
from backstop_console.signing import KeyFile, open_sender
from backstop_console.terminal import print_document
from backstop_files.checking import check_command
from backstop_files.scenarios.scenario import Step
from backstop_views.controls.approvals import find_waiting, request_in_words
from backstop_views.previews.effects import Effects, try_approval, try_steps
from backstop_views.sources.live import LiveSource


def decision_form(contract: type[Decide]) -> Callable[..., None]:
    def form(
        command: Annotated[
            list[str], typer.Argument(metavar="NUMBER", help="As `backstop approvals` shows it; or [SOURCE] ID.")
        ],
        reason: Annotated[str | None, typer.Option(help="Why, for the audit trail.")] = None,
        key: KeyFile = None,
        yes: Yes = False,
        as_json: Json = False,
        redis_url: RedisUrl = None,
        house: House = None,
        timeout: Timeout = DEFAULT_TIMEOUT,
    ) -> None:
        with open_sender(redis_url, house, timeout, key) as client:
            request = find_waiting(LiveSource(client).states.intake, command)
            if client.signing_key is None:
                raise Unusable("a decision must be signed: give --key FILE, or set BACKSTOP_KEY")
            step = _step(contract, {"source": request.source, "id": request.id, "reason": reason})
            with redirect_stdout(sys.stderr):
                print_document(request_in_words(request))
            _agree(client, step, request.number, yes)
            send_steps(client, [step], as_json)

    return form


def _step(contract: type[Decide], data: dict[str, str | None]) -> Step:
    checked, id = check_command(contract, data), str(uuid4())
    if isinstance(checked, list):
        raise Unusable(*(f"--{problem}" for problem in checked))
    return Step("console", contract.type, id, write_command(contract.type, wire_data(checked), source="console", id=id))


def _agree(client: Client, step: Step, number: int, yes: bool) -> None:
    """It asks even with no terminal: a second person's answer is never taken for granted."""
    agreed = None
    while True:
        sent, effects = client.redis.xlen(client.key(streams.COMMANDS)), _effects(client, step, number)
        told = [json.loads(body)["data"]["text"] for body in effects.notices] if effects else []
        if told == agreed:
            return
        print(CHANGED if agreed is not None else "If it is approved now:", file=sys.stderr)
        if effects:
            show_effects(effects, most_notices=MOST_NOTICES_SHOWN, stderr=True)
        if yes:
            return
        ask(f"{step.type.partition('.')[2].title()} command {number} in house {client.house}?")
        if client.redis.xlen(client.key(streams.COMMANDS)) == sent:
            return
        agreed = told


def _effects(client: Client, step: Step, number: int) -> Effects | None:
    decided = foresee(client, lambda house: try_steps(house, [step]))
    if decided and (reason := decided.outcomes[0].reason):
        raise Failure(f"{step.type} would be rejected: {reason}", "nothing was sent")
    if step.type == ApproveCommand.type:
        return decided
    effects = foresee(client, lambda house: try_approval(house, number))
    if effects and (reason := effects.outcomes[0].reason):
        print(printable(f"An approval would be rejected: {reason}"), file=sys.stderr)
    return effects
