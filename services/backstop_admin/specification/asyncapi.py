"""The AsyncAPI 3 document, written from the house's side: it receives commands, and sends the rest."""

from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

from backstop import streams
from backstop.contracts import catalogue
from backstop.contracts.commands.controls import sendable
from backstop.topology import SERVICES
from backstop_admin.specification.schemas import (
    DEAD_LETTER,
    Schema,
    command_schema,
    dead_letter_schema,
    notice_schema,
    stored_event_schema,
)

Document = dict[str, Any]

_ABOUT = (
    "Each channel is a Redis stream. An entry has one field, `json`, which holds the message: a CloudEvents 1.0 "
    "event. A stream's name has literal braces round the house, as in `backstop:{ficc}:commands`, so the `house` "
    "parameter includes them. Amounts are US dollars as decimal strings."
)
_COMMANDS = (
    "Commands, added with a plain XADD. Under controls an entry has a second field, `signature`: base64 of Ed25519 "
    "over the house's realm, a line feed, and the exact bytes of `json`. The `source` is then the operator's name. "
    "An entry may instead be one that FastStream's `publish` wrote, with the signature in the header `signature`. "
    "A command of 16 KiB or more may have the field `gzip` in place of `json`: the same text, as one gzip member."
)
_PARAMETERS = {
    "house": {"description": "The house's name in literal braces", "default": "{ficc}"},
    "member": {"description": "The member's id"},
    "service": {"description": "The service's name", "enum": list(SERVICES)},
}


def asyncapi_document() -> Document:
    commands = {
        f"commands.{name}": _message(command_schema(contract), {"x-owner": contract.owner, "x-final": contract.final})
        for name, contract in sorted(sendable().items())
    }
    notices = {
        f"notices.{name}": _message(notice_schema(contract), {"x-audience": contract.audience})
        for name, contract in sorted(catalogue.notices().items())
    }
    dead_letters = {f"dead-letters.{DEAD_LETTER}": _message(dead_letter_schema(), {})}
    events = {"events.event": _message(stored_event_schema(), {})}
    to_members = [name for name, message in notices.items() if message["x-audience"] != "operations"]
    channels = {
        "commands": _channel(streams.COMMANDS, _COMMANDS, commands),
        "notices": _channel(streams.NOTICES, "Every notice.", notices),
        "memberNotices": _channel(streams.notices("{member}"), "One member's notices, and those to all.", to_members),
        "deadLetters": _channel(streams.DEAD_LETTERS, "Unreadable commands, with the reason.", dead_letters),
        "events": _channel(streams.events("{service}"), "A service's events, which are its state.", events),
    }
    return {
        "asyncapi": "3.0.0",
        "id": "urn:backstop",
        "info": {"title": "Backstop", "version": version("backstop-ccp"), "description": _ABOUT},
        "defaultContentType": "application/cloudevents+json",
        "servers": {"redis": {"host": "localhost:6379", "protocol": "redis", "description": "Any Redis 7 or later."}},
        "channels": channels,
        "operations": {
            name: {"action": "receive" if name == "commands" else "send", "channel": {"$ref": f"#/channels/{name}"}}
            for name in channels
        },
        "components": {"messages": commands | notices | dead_letters | events},
    }


def _message(schema: Schema, extensions: dict[str, Any]) -> dict[str, Any]:
    return {"name": schema["title"], "summary": schema["description"], **extensions, "payload": schema}


def _channel(stream: str, description: str, messages: Iterable[str]) -> dict[str, Any]:
    address = streams.key("house", stream)
    return {
        "address": address,
        "description": description,
        "parameters": {name: about for name, about in _PARAMETERS.items() if f"{{{name}}}" in address},
        "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in messages},
    }
