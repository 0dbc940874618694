"""Naming a public key by its file, wherever a command takes one."""

from pathlib import Path
from typing import Any

from backstop.contracts.base import Command
from backstop.contracts.commands.controls import EnableControls, EnrolOperator
from backstop.keys import read_public_key


def with_keys_read(contract: type[Command], data: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Base64 has no dot, so a `key` that ends in .pub can only be a file."""
    if contract is EnableControls and isinstance(operators := data.get("operators"), list):
        return data | {"operators": [_read(operator, folder) for operator in operators]}
    return dict(_read(data, folder)) if contract is EnrolOperator else data


def _read(operator: Any, folder: Path) -> Any:
    key = operator.get("key") if isinstance(operator, dict) else None
    if not isinstance(key, str) or not key.endswith(".pub") or key.startswith("ssh-ed25519 "):
        return operator
    return operator | {"key": read_public_key(folder / Path(key).expanduser())}
