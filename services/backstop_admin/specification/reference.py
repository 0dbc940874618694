"""The reference to every command and notice, in Markdown."""

from collections.abc import Iterator
from typing import Any

from backstop_admin.specification.asyncapi import Document
from backstop_admin.specification.schemas import Schema

_INTRODUCTION = """# Commands and notices

`backstop contracts docs/contracts` generates this page, [asyncapi.json](asyncapi.json) and [schemas/](schemas) from
the contracts. [integration.md](../integration.md) describes the streams and the envelope.

The tables give each message's `data`. Fields in brackets are optional. Every notice also has `number`, `issued_on`
and `text`."""
_COMMON = ("number", "issued_on", "text")
_AUDIENCES = {"member": "the member named", "all": "all members", "operations": "operations only"}
_WORDS = {"dollars": "amount", "string": "text"}


def reference(document: Document) -> str:
    messages, lines = document["components"]["messages"], [_INTRODUCTION]
    for group in ("commands", "notices"):
        lines += ["", f"## {group.title()}"]
        for message in (message for name, message in messages.items() if name.startswith(f"{group}.")):
            lines += ["", f"### `{message['name']}`", "", f"{message['summary']} {_remark(message)}".strip()]
            data = message["payload"]["properties"]["data"]
            if rows := list(_rows(data, "", _COMMON if group == "notices" else ())):
                lines += ["", "| Field | Type | Meaning |", "| --- | --- | --- |", *rows]
    return "\n".join(lines) + "\n"


def _remark(message: dict[str, Any]) -> str:
    if "x-audience" in message:
        return f"To {_AUDIENCES[message['x-audience']]}."
    return f"Decided by {message['x-owner']}." + (" It cannot be undone." if message["x-final"] else "")


def _rows(schema: Schema, prefix: str, skipped: tuple[str, ...] = ()) -> Iterator[str]:
    for name, field in schema.get("properties", {}).items():
        if name in skipped:
            continue
        plain, label = field.get("anyOf", [field])[0], f"`{prefix}{name}`"
        required, meaning = name in schema.get("required", ()), field.get("description", plain.get("description", ""))
        kind = _kind(plain) + (" or null" if required and {"type": "null"} in field.get("anyOf", ()) else "")
        yield f"| {label if required else f'[{label}]'} | {kind} | {' '.join(meaning.split())} |"
        yield from _rows(plain, f"{prefix}{name}.")
        for keyword, mark in ("items", "[]"), ("additionalProperties", ".*"):
            if isinstance(inner := plain.get(keyword), dict):
                yield from _rows(inner, f"{prefix}{name}{mark}.")


def _kind(schema: Schema) -> str:
    if "enum" in schema:
        return ", ".join(f"`{value}`" for value in schema["enum"])
    for keyword, container in ("items", "list"), ("additionalProperties", "map"):
        if isinstance(inner := schema.get(keyword), dict):
            return f"{container} of {_kind(inner)}"
    name = str(schema.get("format", schema.get("type", "any")))
    return _WORDS.get(name, name)
