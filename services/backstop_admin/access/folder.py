"""The folder of secrets. `users.json` is the record, and the other files are written from it."""

import os
from pathlib import Path

from pydantic import ValidationError

from backstop.contracts.base import Contract
from backstop.contracts.problems import in_one_line, problems
from backstop.failures import Unusable
from backstop.replacing import PRIVATE, replacing
from backstop_admin.access.users import User, acl_file

RECORD = "users.json"
ACL_FILE = Path("server", "users.acl")


class Record(Contract):
    """`address` is the server's URL as its clients reach it, with no user."""

    address: str
    users: list[User]


def settings_file(folder: Path, user: User) -> Path:
    return folder / f"{user.name}.env"


def read_record(folder: Path) -> Record | None:
    path = folder / RECORD
    try:
        return Record.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Unusable(f"{path} cannot be read: {error.strerror}") from None
    except ValidationError as error:
        raise Unusable(f"{path} is not as `backstop acl` wrote it: {in_one_line(problems(error))}") from None


def write_folder(folder: Path, record: Record, removed: list[User]) -> None:
    """The ACL file holds only hashes. It is readable in its own folder, for a server that runs as another user."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / ACL_FILE.parent).mkdir(exist_ok=True)
        (folder / ACL_FILE.parent).chmod(0o755)
        _replace(folder / RECORD, record.model_dump_json(indent=1) + "\n")
        _replace(folder / ACL_FILE, acl_file(record.users), 0o644)
        for user in removed:
            settings_file(folder, user).unlink(missing_ok=True)
        for user in record.users:
            house = f"BACKSTOP_HOUSE={user.house}\n" if user.house else ""
            _replace(settings_file(folder, user), f"BACKSTOP_REDIS_URL={user.url(record.address)}\n{house}")
    except OSError as error:
        raise Unusable(f"{folder} cannot hold the secrets: {error.strerror}") from None


def _replace(path: Path, text: str, mode: int = PRIVATE) -> None:
    with replacing(path) as file:
        os.fchmod(file.fileno(), mode)
        file.write(text.encode())
