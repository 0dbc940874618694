"""Any command in words, from its contract."""

from collections.abc import Iterator
from inspect import cleandoc
from itertools import islice
from typing import Any

from backstop.contracts import catalogue
from backstop.money import grouped, parse_dollars
from backstop_files.shapes import Shape, shape_of
from backstop_views.sheet import Document, Sheet

MOST_IN_BRIEF = 12
_ANY = Shape("text")
_NAMING_MEMBERS = ("member", "members", "counterparty", "account", "affiliates")


def in_words(title: str, kind: str, data: Any) -> Document:
    """Every field is there, since an approver answers for all of them."""
    contract = catalogue.commands().get(kind)
    purpose = " ".join(cleandoc(contract.__doc__ or "").split()) if contract else ""
    return Document(title, purpose, [Sheet(kind, ("Field", "Value"), list(_fields("", data, _shape(kind))), wrap=90)])


def in_brief(kind: str, data: Any) -> str:
    found = [f"{name} {value}".strip() for name, value in islice(_fields("", data, _shape(kind)), MOST_IN_BRIEF + 1)]
    return "; ".join(found[:MOST_IN_BRIEF]) + ("; and more" if len(found) > MOST_IN_BRIEF else "")


def names_member(kind: str, data: Any, member: str) -> bool:
    """As a field's value, or as the key of a map, at any depth."""
    return _names(data, _shape(kind), member, False)


def _shape(kind: str) -> Shape:
    return shape_of(catalogue.commands()[kind]) if kind in catalogue.commands() else _ANY


def _fields(name: str, value: Any, shape: Shape) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            label = key if shape.item else key.replace("_", " ")
            yield from _fields(f"{name} {label}".strip(), inner, shape.item or shape.fields.get(key, _ANY))
    elif isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        for place, item in enumerate(value, 1):
            yield from _fields(f"{name} {place}", item, shape.item or _ANY)
    elif isinstance(value, list):
        yield name, ", ".join(_text(item, shape.item or _ANY) for item in value)
    elif value is not None:
        yield name, _text(value, shape)


def _text(value: Any, shape: Shape) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    try:
        return f"${grouped(parse_dollars(value))}" if shape.kind == "dollars" and isinstance(value, str) else str(value)
    except ValueError:
        return str(value)  # A dead letter's amount, as it was sent.


def _names(value: Any, shape: Shape, member: str, of_members: bool) -> bool:
    if isinstance(value, list):
        return any(_names(item, shape.item or _ANY, member, of_members) for item in value)
    if not isinstance(value, dict):
        return of_members and value == member
    return (shape.kind == "map" and member in value) or any(
        _names(inner, shape.item or shape.fields.get(key, _ANY), member, key in _NAMING_MEMBERS)
        for key, inner in value.items()
    )
