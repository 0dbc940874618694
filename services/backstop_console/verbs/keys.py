"""`backstop keys`."""

from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Failure, Unusable, printable
from backstop.keys import new_key, public_file, read_public_key
from backstop.signatures import fingerprint
from backstop_admin.connecting import open_client
from backstop_console.options import House, Json, RedisUrl, new_app
from backstop_console.signing import passphrase
from backstop_console.terminal import print_json, print_sheets
from backstop_views.controls.approvals import operators_sheet

app = new_app()


@app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The person or system that will hold it.")],
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="FILE", help="Else NAME.key.")] = None,
    as_json: Json = False,
) -> None:
    """Make an Ed25519 key in OpenSSH's format. A terminal is asked for a passphrase; else BACKSTOP_KEY_PASSPHRASE."""
    if not 0 < len(name) <= 64 or not name.isprintable() or name != name.strip() or ("/" in name and not out):
        raise Unusable("NAME: use 1 to 64 printable characters, not padded by spaces. For a path, give --out")
    path = (out or Path(f"{name}.key")).expanduser()
    secret = passphrase(path, "Passphrase for {} (empty for none): ")
    if secret and secret != passphrase(path, "The same again: "):
        raise Unusable("the passphrases differ, and no key was made")
    key = new_key(path, name, secret)
    if as_json:
        print_json({"name": name, "key": key.public, "fingerprint": str(key), "file": path})
        return
    print(printable(f"Wrote {path}, which is for {name} alone, and {public_file(path)}, which is for enrolling."))
    print(f"Public key:  {key.public}\nFingerprint: {key}")


@app.command()
def show(file: Annotated[Path, typer.Argument(metavar="FILE")], as_json: Json = False) -> None:
    """Print the public key of a private or public key's file, as commands take it."""
    key = read_public_key(file, passphrase)
    if as_json:
        print_json({"key": key, "fingerprint": fingerprint(key)})
    else:
        print(key)


@app.command("list")
def list_operators(as_json: Json = False, redis_url: RedisUrl = None, house: House = None) -> None:
    """List a house's realm, its operators and their rights, and the keys that were revoked."""
    with open_client(redis_url, house) as client:
        controls = client.controls()
    if controls is None:
        raise Failure(f"house {client.house} has no controls: controls.enable turns them on")
    if as_json:
        print_json(controls.model_dump(mode="json"))
    else:
        print_sheets([operators_sheet(controls)])
