"""A YAML or JSON file as text values with their lines.

YAML's own guesses are not used: it would read 0042 as a number, NO as false, and an amount as a float.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from backstop_console.failures import Unusable
from backstop_console.shapes import Shape

DEEPEST = 20
# Aliases let a small file stand for a huge one.
MOST_VALUES_A_BYTE = 20

_NULLS = {"", "~", "null", "Null", "NULL"}
_NUMBER = re.compile(r"[-+]?[0-9][0-9_]*(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
_LOADER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            content = path.read_bytes()
            # JSON may be indented with tabs, which YAML forbids.
            text = content.replace(b"\t", b" ") if path.suffix.lower() == ".json" else content
            self._check_depth(text)
            self.root: Node | None = yaml.compose(text, _LOADER)
        except OSError as error:
            raise Unusable(f"{path}: {error.strerror}") from None
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            raise Unusable(f"{path}:{line}: {error.problem} {error.context or ''}".rstrip()) from None
        except yaml.reader.ReaderError as error:
            line = content.count(b"\n", 0, error.position) + 1
            raise Unusable(f"{path}:{line}: this is not UTF-8 or UTF-16 text: save the file as UTF-8") from None
        self._values_left = 100_000 + MOST_VALUES_A_BYTE * len(content)

    def _check_depth(self, text: bytes) -> None:
        """The composer recurses, and would overflow the stack."""
        depth = 0
        for event in yaml.parse(text, _LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > DEEPEST and event.start_mark:
                raise Unusable(f"{self.path}:{event.start_mark.line + 1}: nested more than {DEEPEST} deep")

    def where(self, node: Node | None, path: Sequence[str | int] = ()) -> str:
        """The file and line of the value at a path below a node, or of as much of the path as exists."""
        for part in path:
            if isinstance(node, MappingNode):
                node = next((value for key, value in node.value if key.value == part), node)
            elif isinstance(node, SequenceNode) and isinstance(part, int) and part < len(node.value):
                node = node.value[part]
        return f"{self.path}:{node.start_mark.line + 1 if node else 1}"

    def fields(self, node: Node | None, depth: int = 0) -> dict[str, Node]:
        if not isinstance(node, MappingNode) or depth > DEEPEST:
            raise Unusable(f"{self.where(node)}: expected names with values, such as `type: loss.report`")
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in node.value:
            self._count(key)
            if not isinstance(key, ScalarNode):
                raise Unusable(f"{self.where(key)}: a name must be plain text")
            if key.value in own:
                raise Unusable(f"{self.where(key)}: {key.value} is given twice")
            if key.value != "<<":
                own[key.value] = value
                continue
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = self.fields(source, depth + 1) | merged
        return merged | own

    def value(self, node: Node, shape: Shape | None = None, depth: int = 0) -> Any:
        self._count(node)
        if isinstance(node, ScalarNode):
            return _scalar(node, shape)
        if depth > DEEPEST:
            raise Unusable(f"{self.where(node)}: nested more than {DEEPEST} deep")
        item = shape.item if shape else None
        if isinstance(node, SequenceNode):
            return [self.value(inner, item, depth + 1) for inner in node.value]
        shapes = shape.fields if shape else {}
        return {name: self.value(inner, shapes.get(name, item), depth + 1) for name, inner in self.fields(node).items()}

    def _count(self, node: Node) -> None:
        self._values_left -= 1
        if self._values_left < 0:
            raise Unusable(f"{self.where(node)}: the file's aliases expand to too many values")


def _scalar(node: ScalarNode, shape: Shape | None) -> str | None:
    text: str = node.value
    if node.style:
        return text
    if text in _NULLS and not (text.isalpha() and shape and shape.required and shape.kind == "text"):
        return None
    if shape and shape.kind in ("dollars", "decimal") and _NUMBER.fullmatch(text):
        return format(Decimal(text.replace("_", "")), "f")
    return text
