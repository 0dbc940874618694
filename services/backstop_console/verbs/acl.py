"""`backstop acl`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from pydantic import ValidationError

from backstop.contracts.problems import problems
from backstop.failures import Unusable
from backstop_admin.access.folder import ACL_FILE, Record, read_record, settings_file, write_folder
from backstop_admin.access.server import apply_users, open_server
from backstop_admin.access.users import User, merged, new_password, new_users
from backstop_admin.locating import load_settings
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.terminal import print_json, print_sheets
from backstop_views.sheet import Sheet

DEFAULT_ADDRESS = "redis://127.0.0.1:6379"

_ADDRESS = re.compile(r"[a-z+]+://[^@\s]+")

app = new_app()


@app.command()
def acl(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the secrets are kept.")],
    member: Annotated[list[str] | None, typer.Option(help="Add a user for this member's notices. Repeatable.")] = None,
    remove_member: Annotated[list[str] | None, typer.Option(help="Remove this member's users. Repeatable.")] = None,
    rotate: Annotated[list[str] | None, typer.Option(metavar="USER", help="Give this user a new password.")] = None,
    address: Annotated[
        str | None, typer.Option(help=f"The server's URL as its users reach it; else as before, or {DEFAULT_ADDRESS}.")
    ] = None,
    apply: Annotated[bool, typer.Option("--apply", help="Also set the users on the running server.")] = False,
    as_json: Json = False,
    redis_url: RedisUrl = None,
    house: House = None,
    person: Annotated[list[str] | None, typer.Option(help="Add an operator's login of their own. Repeatable.")] = None,
    remove_person: Annotated[list[str] | None, typer.Option(help="Remove this person's login. Repeatable.")] = None,
    consumer: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[=MEMBER]", help="Add a login that reads notices in a consumer group. Repeatable."),
    ] = None,
    remove_consumer: Annotated[list[str] | None, typer.Option(help="Remove this consumer's login. Repeatable.")] = None,
) -> None:
    """Write the server's ACL file, and a settings file for each user. Users already there keep their passwords.

    Each password has 256 random bits, and none is printed. In the folder, USER.env has that user's BACKSTOP_REDIS_URL
    and BACKSTOP_HOUSE, users.json is the record from which the others are written, and server/users.acl is the server's
    aclfile, with hashes only. The first two have mode 600.

    A member id that is not all capitals, digits, - and _ gets a user name with a hash in it, which is printed. So does
    a person's name that is not all in lower case, and `deploy/console --as` then takes what follows "person-".
    --remove-member also removes that member's consumers.
    """
    settings = load_settings(redis_url=redis_url, house=house)
    before = read_record(folder) or Record(address=DEFAULT_ADDRESS, users=[])
    if address is not None and (not _ADDRESS.fullmatch(address) or "password=" in address):
        raise Unusable(f"--address must be a URL with no user or password, such as {DEFAULT_ADDRESS}")
    users = merged(_checked_users(settings.house, member or (), person or (), consumer or ()), before.users)
    removed: list[User] = []
    for kind, ids in (("consumer", remove_consumer), ("member", remove_member), ("person", remove_person)):
        for id in dict.fromkeys(ids or ()):
            removed += _remove(users, settings.house, kind, id)
    for name in rotate or ():
        if name not in users:
            raise Unusable(f"{folder} has no user {name}: `backstop acl {folder}` lists them")
        users[name] = users[name].model_copy(update={"password": new_password()})
    record = Record(address=address or before.address, users=list(users.values()))
    if apply:
        with open_server(settings) as server:
            write_folder(folder, record, removed)
            apply_users(server, record.users)
    else:
        write_folder(folder, record, removed)
    _report(folder, record.users, as_json)


def _checked_users(house: str, members: Sequence[str], people: Sequence[str], consumers: Sequence[str]) -> list[User]:
    try:
        return new_users(house, members, people, consumers)
    except ValidationError as error:
        raise Unusable(*map(str, problems(error))) from None


def _remove(users: dict[str, User], house: str, kind: str, id: str) -> list[User]:
    """A member's consumers go with it."""
    if not (names := [name for name, user in users.items() if (user.house, getattr(user, kind)) == (house, id)]):
        raise Unusable(f"house {house} has no user for {kind} {id}")
    return [users.pop(name) for name in names]


def _report(folder: Path, users: Sequence[User], as_json: bool) -> None:
    if as_json:
        for user in users:
            told = {"user": user.name, "role": user.role, "house": user.house or None, "member": user.member}
            print_json(told | user.model_dump(include={"person", "consumer"}) | {"file": settings_file(folder, user)})
        return
    rows = [[user.name, user.member or user.person or user.consumer, settings_file(folder, user)] for user in users]
    note = f"The ACL file is {folder / ACL_FILE}."
    print_sheets([Sheet("Redis users", ["User", "For", "Settings"], rows, note)])
