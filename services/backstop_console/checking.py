"""Checking a command against its contract before it is sent."""

import json
from typing import Any

from pydantic import ValidationError

from backstop.contracts.base import Command
from backstop.contracts.problems import Problem, problems


def check_command(contract: type[Command], data: dict[str, Any]) -> Command | list[Problem]:
    try:
        return contract.model_validate_json(json.dumps(data))
    except ValidationError as error:
        return problems(error)


def wire_data(command: Command) -> dict[str, Any]:
    return command.model_dump(mode="json", exclude_defaults=True)
