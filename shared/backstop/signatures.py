"""Ed25519 public keys and signatures, as they are written on the wire."""

import re
from base64 import b64decode, b64encode
from functools import lru_cache
from hashlib import sha256
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

_OPENSSH_LINE = re.compile(r"ssh-ed25519 +(\S+)( .*)?")
# What OpenSSH puts before the 32 bytes: the length and name of the kind, and their length.
_OPENSSH_PREFIX = b"\0\0\0\x0bssh-ed25519\0\0\0\x20"

_PRIME = 2**255 - 19
_ORDER_EIGHT = 2707385501144840649318225287225658788936804267575313519463743609750303402022
# The y coordinates of the points of small order, such as a placeholder of zeros. Anyone can sign for those.
_WEAK = (0, 1, _PRIME - 1, _ORDER_EIGHT, _PRIME - _ORDER_EIGHT)


def public_key(text: str) -> str:
    """The one spelling of a key, given as base64 or as OpenSSH's line. No error quotes it: it may be secret."""
    line = _OPENSSH_LINE.fullmatch(text.strip())
    raw = _decoded(line[1]).removeprefix(_OPENSSH_PREFIX) if line else _decoded(text.strip())
    if len(raw) != 32:
        raise ValueError("is not an Ed25519 public key: give base64 of its 32 bytes, as `backstop keys show` prints")
    if int.from_bytes(raw, "little") % 2**255 % _PRIME in _WEAK:
        raise ValueError("is a key that anyone could sign for: make one with `backstop keys new`")
    return b64encode(raw).decode()


def fingerprint(key: str) -> str:
    """As `ssh-keygen -l` prints it."""
    return "SHA256:" + b64encode(sha256(_OPENSSH_PREFIX + b64decode(key)).digest()).decode().rstrip("=")


def signed_text(realm: str, body: bytes) -> bytes:
    return b"%b\n%b" % (realm.encode(), body)


def is_signed_by(key: str, realm: str, body: bytes, signature: bytes) -> bool:
    from cryptography.exceptions import InvalidSignature

    try:
        _verifier(key).verify(_decoded(signature), signed_text(realm, body))
    except InvalidSignature:
        return False
    return True


@lru_cache(maxsize=256)
def _verifier(key: str) -> "Ed25519PublicKey":
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey  # Only under controls.

    return Ed25519PublicKey.from_public_bytes(b64decode(key))


def _decoded(text: str | bytes) -> bytes:
    try:
        return b64decode(text, validate=True)
    except ValueError:
        return b""
