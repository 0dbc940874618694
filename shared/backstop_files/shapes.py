"""The shape of a contract's fields, read from its JSON Schema. Flags and file readers are driven by it."""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel

Kind = Literal["text", "dollars", "date", "decimal", "integer", "boolean", "list", "map", "object"]

_KINDS: dict[str, Kind] = {
    "dollars": "dollars",
    "date": "date",
    "decimal": "decimal",
    "integer": "integer",
    "boolean": "boolean",
}


@dataclass(frozen=True)
class Shape:
    """A list or map has an `item`, and an object has `fields`."""

    kind: Kind
    required: bool = True
    description: str = ""
    choices: tuple[str, ...] = ()
    item: "Shape | None" = None
    fields: dict[str, "Shape"] = field(default_factory=dict)

    @property
    def is_table(self) -> bool:
        return self.kind == "list" and self.item is not None and self.item.kind == "object"


@cache
def shape_of(contract: type[BaseModel]) -> Shape:
    schema = contract.model_json_schema()
    return _shape(schema, schema.get("$defs", {}))


def table_field(contract: type[BaseModel]) -> str | None:
    """The field that a `file` can stand for."""
    return next((name for name, shape in shape_of(contract).fields.items() if shape.is_table), None)


def _shape(schema: dict[str, Any], definitions: dict[str, Any]) -> Shape:
    if "$ref" in schema or "anyOf" in schema:
        inner = definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema["anyOf"][0]
        shape = _shape(inner, definitions)
    elif "properties" in schema:
        fields = {
            name: replace(_shape(inner, definitions), required=name in schema.get("required", ()))
            for name, inner in schema["properties"].items()
        }
        shape = Shape("object", fields=fields)
    elif schema.get("type") == "object":
        shape = Shape("map", item=_shape(schema["additionalProperties"], definitions))
    elif schema.get("type") == "array":
        shape = Shape("list", item=_shape(schema["items"], definitions))
    else:
        kind = _KINDS.get(schema.get("format", schema.get("type", "")), "text")
        shape = Shape(kind, choices=tuple(map(str, schema.get("enum", ()))))
    return replace(shape, description=schema.get("description", shape.description))
