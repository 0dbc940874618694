"""Checking a command against its contract before it is sent."""

import json
from typing import Any

from pydantic import TypeAdapter, ValidationError

from backstop.contracts.base import Command
from backstop.contracts.fields import Amount
from backstop.contracts.problems import Problem, problems
from backstop.failures import Unusable
from backstop.money import Cents
from backstop_files.shapes import Shape
from backstop_files.typed import flag_value


def check_command(contract: type[Command], data: dict[str, Any]) -> Command | list[Problem]:
    try:
        return contract.model_validate_json(json.dumps(data))
    except ValidationError as error:
        return problems(error)


def amount_flag(flag: str, text: str) -> Cents:
    """The value of a flag that belongs to no contract."""
    try:
        written = flag_value(flag, text.replace("_", ""), Shape("dollars"))
        return TypeAdapter[Cents](Amount).validate_json(json.dumps(written))
    except ValidationError as error:
        raise Unusable(f"{flag}: {problems(error)[0]}") from None
