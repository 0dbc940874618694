"""Where a house's Redis is: one server, a cluster, or a primary that Sentinels name.

Options are those of redis-py's `from_url`. Either `protocol` works, and replies keep their usual shapes whatever that
or `legacy_responses` says.
"""

import re
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote, urlsplit

from redis.connection import parse_url

Node = tuple[str, int]

_SCHEME = re.compile(r"(rediss?)(?:\+(sentinel|cluster))?|unix")
_NODE = re.compile(r"(?:\[([0-9A-Fa-f:.]+)\]|([^\s:\[\]]+))(?::([0-9]{1,5}))?")


class BadUrl(ValueError):
    """Its message never quotes the URL, which may hold a password."""


@dataclass
class Address:
    """`nodes` are tried in order, and a cluster's redirections add to them. `name` is safe to print."""

    name: str
    nodes: list[Node]
    tls: bool
    primary: str | None
    options: dict[str, Any]
    sentinel_options: dict[str, Any]

    @property
    def fails_over(self) -> bool:
        return self.primary is not None or len(self.nodes) > 1

    def prefer(self, node: Node) -> None:
        self.nodes = [node, *(other for other in self.nodes if other != node)]

    def avoid(self, node: Node) -> None:
        self.nodes = [*(other for other in self.nodes if other != node), node]


def read_url(url: str) -> Address:
    try:
        parts = urlsplit(url)
    except ValueError:
        raise BadUrl("it is not a URL") from None
    scheme = _SCHEME.fullmatch(parts.scheme)
    if scheme is None or "://" not in url:
        raise BadUrl("it must begin with redis://, rediss://, unix://, redis+sentinel:// or rediss+sentinel://")
    user, at, hosts = parts.netloc.rpartition("@")
    path, primary, nodes = parts.path, None, []
    if scheme[2] == "sentinel":
        primary, _, database = path.lstrip("/").partition("/")
        if not primary:
            raise BadUrl("it must name the primary, as in redis+sentinel://host:26379/mymaster")
        path, primary = f"/{database}", unquote(primary)
    if scheme[1]:
        nodes = [_node(host, 26379 if primary else 6379) for host in hosts.split(",")]
        if not re.fullmatch(r"/?[0-9]*/?", path):
            raise BadUrl("its path must be a database number, and a / in a password must be written %2F")
    try:
        options = parse_url(f"{scheme[1] or 'unix'}://{user}{at}{path}?{parts.query}")  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise BadUrl(str(error)) from None
    if (protocol := options.get("protocol", 3)) not in (2, 3):
        raise BadUrl("its protocol must be 2 or 3")
    # redis-py speaks protocol 3 anyway. Asked for it by name, it also gives its replies other shapes.
    for decided_here in ("connection_class", "decode_responses", "legacy_responses", protocol == 3 and "protocol"):
        options.pop(decided_here, None)
    secrets = [name for name in ("username", "password") if f"sentinel_{name}" in options]
    sentinel_options = {name: options.pop(f"sentinel_{name}") for name in secrets}
    return Address(without_secrets(url), nodes, scheme[1] == "rediss", primary, options, sentinel_options)


def _node(text: str, default_port: int) -> Node:
    match = _NODE.fullmatch(text)
    if match is None or not 0 < (port := int(match[3] or default_port)) < 2**16:
        raise BadUrl("each server in it must be HOST or HOST:PORT, and a password must be percent-encoded")
    return match[1] or match[2], port


def without_secrets(url: str) -> str:
    """A URL that is safe to print: no user, password or options."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
