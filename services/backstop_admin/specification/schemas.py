"""A JSON Schema (draft 7) for each message: the whole CloudEvent, with nothing left to look up elsewhere."""

from inspect import cleandoc
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue

from backstop.contracts.base import Command, Notice
from backstop.contracts.dead_letter import DeadLetter
from backstop.contracts.envelope import Envelope
from backstop.money import dollars

Schema = dict[str, Any]

DRAFT = "http://json-schema.org/draft-07/schema#"
DEAD_LETTER = "command.dead_letter"

# What the validators of contracts.fields require, which pydantic cannot see.
_VALIDATED: dict[str, Schema] = {
    "_identifier": {"minLength": 1, "maxLength": 64, "pattern": r"^[^\x00-\x20]([^\x00-\x1f]*[^\x00-\x20])?$"},
    "_day": {"pattern": "^(19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}$"},
    "_distinct": {"uniqueItems": True},
}
_DIGITS = {"type": "string", "pattern": "^[0-9]+$"}


class _Generator(GenerateJsonSchema):
    def function_after_schema(self, schema: Any) -> JsonSchemaValue:
        return super().function_after_schema(schema) | self._validated(schema)

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        return super().function_before_schema(schema) | self._validated(schema)

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        found = super().default_schema(schema)
        if self.mode == "serialization":
            found.pop("default", None)
        elif found.get("format") == "dollars" and isinstance(schema.get("default"), int):
            found["default"] = dollars(schema["default"])
        return found

    def dict_schema(self, schema: Any) -> JsonSchemaValue:
        """pydantic's patternProperties would let in any key that breaks the pattern, with any value."""
        found = super().dict_schema(schema)
        for pattern, values in found.pop("patternProperties", {}).items():
            found |= {
                "propertyNames": found.get("propertyNames", {}) | {"pattern": pattern},
                "additionalProperties": values,
            }
        return found

    def _validated(self, schema: Any) -> Schema:
        name = getattr(schema["function"]["function"], "__name__", "")
        return _VALIDATED.get(name, {}) if self.mode == "validation" else {}


def command_schema(contract: type[Command]) -> Schema:
    """A sender may add CloudEvents attributes, but not fields of `data`."""
    envelope = _data(Envelope, "validation")["properties"]
    return _event(contract.type, contract, "validation", {name: envelope[name] for name in ("id", "source")})


def notice_schema(contract: type[Notice]) -> Schema:
    attributes = {
        "id": {"type": "string", "description": "The notice's stable number"},
        "source": {"type": "string", "const": "backstop/notifications"},
        "sequence": _DIGITS | {"description": "Its place on the common stream, from 1. Its entry id is SEQUENCE-0"},
    }
    return _event(contract.type, contract, "serialization", attributes)


def dead_letter_schema() -> Schema:
    attributes = {"id": _DIGITS, "source": {"type": "string", "const": "backstop/intake"}}
    return _event(DEAD_LETTER, DeadLetter, "serialization", attributes)


def stored_event_schema() -> Schema:
    properties = {
        "specversion": {"type": "string", "const": "1.0"},
        "id": {"type": "string", "pattern": "^[0-9]+-[0-9]+$", "description": "The entry id: COMMAND-INDEX"},
        "source": {"type": "string"},
        "type": {"type": "string"},
        "command": {"type": "integer", "description": "The number of the command that caused it"},
        "businessdate": {"type": "string", "format": "date"},
        "hash": {"type": "string", "description": "Chains it to the event before"},
        "data": {"type": "object", "description": "For command.rejected: source, id, number and reason"},
    }
    about = {"title": "event", "description": "One of a service's own events. Most types' data is not public."}
    return about | {"type": "object", "properties": properties, "required": list(properties)}


def _event(kind: str, contract: type[BaseModel], mode: JsonSchemaMode, attributes: dict[str, Any]) -> Schema:
    data = _data(contract, mode)
    data.pop("description", None)
    properties = {
        "specversion": {"type": "string", "const": "1.0"},
        "type": {"type": "string", "const": kind},
        **attributes,
        "data": data,
    }
    about = {"title": kind, "description": " ".join(cleandoc(contract.__doc__ or "").split())}
    return about | {"type": "object", "properties": properties, "required": list(properties)}


def _data(contract: type[BaseModel], mode: JsonSchemaMode) -> Schema:
    schema = contract.model_json_schema(mode=mode, schema_generator=_Generator)
    return _inlined(schema, schema.pop("$defs", {}), is_output=mode == "serialization")


def _inlined(schema: Schema, definitions: Schema, is_output: bool) -> Schema:
    """Output is left open to more fields, so that a subscriber that validates survives a later release."""

    def inner(value: Any) -> Any:
        if isinstance(value, list):
            return [*map(inner, value)]
        return _inlined(value, definitions, is_output) if isinstance(value, dict) else value

    found: Schema = inner(definitions[schema["$ref"].rpartition("/")[2]]) if "$ref" in schema else {}
    for keyword, value in schema.items():
        if keyword == "properties":
            found[keyword] = {name: inner(field) for name, field in value.items()}
        elif keyword == "default":
            found[keyword] = value
        elif keyword not in ("$ref", "title") and not (
            is_output and (keyword, value) == ("additionalProperties", False)
        ):
            found["items" if keyword == "prefixItems" else keyword] = inner(value)
    return found
