"""A person's private key: its file, in OpenSSH's format, and signing commands with it."""

import json
import os
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from backstop.contracts.entry import Signed
from backstop.contracts.envelope import now
from backstop.failures import Unusable
from backstop.replacing import PRIVATE
from backstop.signatures import fingerprint, public_key, signed_text

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

__all__ = ["BadKey", "Key", "load_key", "new_key", "read_public_key"]

# The text, or a function that asks for it. That is called only if the file has a passphrase.
Passphrase = str | Callable[[Path], str | None] | None

_LARGEST_FILE = 2**16


class BadKey(Unusable):
    """A key cannot be read, or cannot sign for this house."""


class Key:
    def __init__(self, private: "Ed25519PrivateKey") -> None:
        self._private = private
        self.public = b64encode(private.public_key().public_bytes_raw()).decode()

    def __str__(self) -> str:
        return fingerprint(self.public)

    def sign(self, realm: str, body: bytes) -> Signed:
        """These exact bytes."""
        return Signed.of(body, b64encode(self._private.sign(signed_text(realm, body))))

    def sign_as(self, name: str, realm: str, body: bytes) -> Signed:
        """A command made this operator's own, and given the time. The source that it had is kept as `via`."""
        try:
            envelope = json.loads(body)
            via = {} if envelope["source"] == name else {"via": envelope["source"]}
        except (ValueError, LookupError, TypeError, RecursionError):
            return self.sign(realm, body)  # Intake will say what is wrong with it.
        return self.sign(realm, json.dumps(envelope | {"source": name, "time": now()} | via).encode())


def new_key(path: Path, name: str, passphrase: str | None = None) -> Key:
    """Write a private key that only its owner can read, and the public one beside it. Nothing is written over."""
    from cryptography.hazmat.primitives import serialization as forms
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    private = Ed25519PrivateKey.generate()
    lock = forms.BestAvailableEncryption(_typed(passphrase)) if passphrase else forms.NoEncryption()
    line = private.public_key().public_bytes(forms.Encoding.OpenSSH, forms.PublicFormat.OpenSSH)
    _create(path, private.private_bytes(forms.Encoding.PEM, forms.PrivateFormat.OpenSSH, lock), PRIVATE)
    try:
        _create(public_file(path), b"%b %b\n" % (line, name.encode()), 0o644)
    except BadKey:
        path.unlink()
        raise
    return Key(private)


def public_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.pub")


def load_key(path: str | Path, passphrase: Passphrase = None) -> Key:
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    path = Path(path).expanduser()
    content = _read(path)
    if b"PRIVATE KEY" not in content:
        cause = "is a public key: give the private one" if content.startswith(b"ssh-") else "is not a private key"
        raise BadKey(f"{path} {cause}. `backstop keys new NAME` makes one")
    try:
        private = _opened(path, content, passphrase)
    except (ValueError, UnsupportedAlgorithm):
        raise BadKey(f"{path} is damaged, or is not an Ed25519 key in OpenSSH's format") from None
    if not isinstance(private, Ed25519PrivateKey):
        raise BadKey(f"{path} is not an Ed25519 key. `backstop keys new NAME` makes one")
    return Key(private)


def read_public_key(path: Path, passphrase: Passphrase = None) -> str:
    """From a public key's file, or a private one's."""
    content = _read(path.expanduser())
    if b"PRIVATE KEY" in content:
        return load_key(path, passphrase).public
    try:
        return public_key(content.decode(errors="replace"))
    except ValueError as error:
        raise BadKey(f"{path} {error}") from None


def _opened(path: Path, content: bytes, passphrase: Passphrase) -> object:
    from cryptography.hazmat.primitives.serialization import load_pem_private_key, load_ssh_private_key

    load = load_ssh_private_key if b"OPENSSH" in content else load_pem_private_key
    try:
        return load(content, None)
    except TypeError:
        given = passphrase(path) if callable(passphrase) else passphrase
    if not given:
        raise BadKey(f"{path} needs its passphrase: with no terminal, the console reads BACKSTOP_KEY_PASSPHRASE")
    try:
        return load(content, _typed(given))
    except ValueError:
        raise BadKey(f"that is not the passphrase of {path}") from None


def _typed(passphrase: str) -> bytes:
    return passphrase.encode(errors="surrogateescape")


def _read(path: Path) -> bytes:
    """As UTF-8 with plain line ends, however an editor or a mail program has saved it."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE)
    except OSError as error:
        raise BadKey(f"{path} cannot be read: {error.strerror}") from None
    lines = content.decode(json.detect_encoding(content), errors="replace").strip().splitlines()
    return "".join(f"{line.strip()}\n" for line in lines).encode(errors="replace")


def _create(path: Path, content: bytes, mode: int) -> None:
    try:
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except FileExistsError:
        raise BadKey(f"{path} is already there, and a key is never written over") from None
    except OSError as error:
        raise BadKey(f"{path} cannot be written: {error.strerror}") from None
