"""Giving the console a key: by flag or by BACKSTOP_KEY, with its passphrase asked for or in the environment."""

import sys
from functools import cache
from getpass import getpass
from pathlib import Path
from typing import Annotated

import typer

from backstop.client import Client
from backstop.failures import Unusable, printable
from backstop.keys import Key, load_key
from backstop_admin.connecting import open_client
from backstop_admin.locating import load_settings
from backstop_files.scenarios.signing import OpenKey

KEY_HELP = "The private key to sign with; else BACKSTOP_KEY."
KeyFile = Annotated[Path | None, typer.Option("--key", "--signing-key", metavar="FILE", help=KEY_HELP)]


def open_sender(redis_url: str | None, house: str | None, timeout: float, key: Path | None) -> Client:
    """A client that signs all that it sends, if there is a key and the house is under controls."""
    client = open_client(redis_url, house, timeout, open_key(key))
    if client.signing_key and client.controls() is None:
        print(f"warning: house {client.house} has no controls yet, so nothing is signed", file=sys.stderr)
    return client


def open_key(flag: Path | None) -> Key | None:
    if (path := load_settings(key=flag).key) is None:
        return None
    key = load_key(path, passphrase)
    if path.expanduser().stat().st_mode & 0o077:
        print(printable(f"warning: others can read {path}, and so sign as you: chmod 600 it"), file=sys.stderr)
    return key


def scenario_keys(flag: Path | None) -> OpenKey:
    """A step's own key, else the player's. Each is opened once, and only if a step needs it."""
    return cache(lambda named: open_key(named or flag))


def passphrase(path: Path, prompt: str = "Passphrase of {}: ") -> str | None:
    if given := load_settings().key_passphrase:
        return given.get_secret_value()
    if sys.stdin is None or not sys.stdin.isatty():
        return None
    try:
        return getpass(printable(prompt.format(path)))
    except EOFError:
        raise Unusable("no passphrase was given") from None
