"""The changes between two AsyncAPI documents that would break a program written to the older.

A command must go on accepting all that it did. Any other message must go on holding all that it promised.

These break it:

- In any message, a stream, message, field or allowed value is removed, or a message leaves a stream.
- In a command, a field is newly required, a type, limit or pattern is narrowed, or a default changes.
- In a notice or dead letter, a field may now be missing or null, or its type or format changes.
"""

from collections.abc import Iterator
from math import inf

from backstop_admin.specification.asyncapi import Document
from backstop_admin.specification.schemas import Schema

_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")


def breaking_changes(old: Document, new: Document) -> Iterator[str]:
    messages = new["components"]["messages"]
    for name, channel in old["channels"].items():
        now = new["channels"].get(name, {})
        if now.get("address") != channel["address"]:
            yield f"the stream {channel['address']} was removed or renamed"
            continue
        for message in sorted((channel["messages"].keys() & messages.keys()) - now["messages"].keys()):
            yield f"{message}: no longer goes to {channel['address']}"
    for name, message in old["components"]["messages"].items():
        if name not in messages:
            yield f"{name}: was removed"
        else:
            yield from _compare(message["payload"], messages[name]["payload"], name, name.startswith("commands."))


def _compare(old: Schema, new: Schema, where: str, is_input: bool) -> Iterator[str]:
    before, after = _by_type(old), _by_type(new)
    if is_input and "default" in old and old["default"] != new.get("default"):
        yield f"{where}: its default changed from {old['default']!r} to {new.get('default')!r}"
    wider, narrower = (after, before) if is_input else (before, after)
    if "any" not in wider and narrower.keys() - wider.keys():
        yield f"{where}: its type changed from {' or '.join(before)} to {' or '.join(after)}"
    for kind in sorted(before.keys() & after.keys()):
        yield from _compare_limits(before[kind], after[kind], where, is_input)
        yield from _compare_parts(before[kind], after[kind], where, is_input)


def _by_type(schema: Schema) -> dict[str, Schema]:
    return {option.get("type", "any"): option for option in schema.get("anyOf", [schema])}


def _compare_limits(old: Schema, new: Schema, where: str, is_input: bool) -> Iterator[str]:
    wider, narrower = (new, old) if is_input else (old, new)
    changed = [name for name in _LOWER_BOUNDS if wider.get(name, -inf) > narrower.get(name, -inf)]
    changed += [name for name in _UPPER_BOUNDS if wider.get(name, inf) < narrower.get(name, inf)]
    changed += [
        name for name in ("pattern", "format", "uniqueItems") if name in wider and wider[name] != narrower.get(name)
    ]
    # Letting in negative amounts is the one change of pattern that is known to widen it.
    if "pattern" in changed and wider["pattern"].replace("^-?", "^") == narrower.get("pattern"):
        changed.remove("pattern")
    for name in changed:
        yield f"{where}: its {name} changed from {old.get(name)} to {new.get(name)}"
    before, after = (schema.get("enum", [schema["const"]] if "const" in schema else None) for schema in (old, new))
    if is_input and before is None and after is not None:
        yield f"{where}: is now limited to {', '.join(map(str, after))}"
    if before is not None and after is not None and (lost := [value for value in before if value not in after]):
        yield f"{where}: can no longer be {', '.join(map(str, lost))}"


def _compare_parts(old: Schema, new: Schema, where: str, is_input: bool) -> Iterator[str]:
    fields, was_required, is_required = new.get("properties", {}), old.get("required", []), new.get("required", [])
    for name, field in old.get("properties", {}).items():
        if name not in fields:
            yield f"{where}/{name}: was removed"
            continue
        if not is_input and name in was_required and name not in is_required:
            yield f"{where}/{name}: may now be missing"
        yield from _compare(field, fields[name], f"{where}/{name}", is_input)
    if is_input:
        yield from (f"{where}/{name}: is newly required" for name in is_required if name not in was_required)
    for keyword in ("items", "additionalProperties", "propertyNames"):
        before, after = old.get(keyword, {}), new.get(keyword, {})
        if isinstance(before, dict) and isinstance(after, dict):
            yield from _compare(before, after, f"{where}/*", is_input) if before or after else ()
        elif before != after and not (is_input and before is False):
            yield f"{where}: its {keyword} changed"
