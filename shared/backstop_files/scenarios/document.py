"""A YAML or JSON file as text values with their lines.

YAML's own guesses are not used: it would read 0042 as a number, NO as false, and an amount as a float.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from backstop.failures import Unusable
from backstop_files.limits import LARGEST_SCENARIO
from backstop_files.shapes import Shape
from backstop_files.sheets.decoding import UnknownEncoding, decode, read_bytes

DEEPEST = 20
# Aliases let a small file stand for a huge one.
MOST_VALUES_A_BYTE = 20

_NULLS = {"", "~", "null", "Null", "NULL"}
_NUMBER = re.compile(r"[-+]?\$?(?=\.?[0-9])([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9_]*)(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
_INTEGER = re.compile(r"-?[0-9][0-9_]{0,18}")
_DATE = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})(?:[T ]00:00:00Z?)?")
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
_ODD_SPACE_IN_LAYOUT = re.compile(
    r"(?:^[ -]*|^[ -]*\w+: *|[{,] *\w+: *|, *(?=.\w+:))[\u00a0\u2000-\u200b\u202f\u3000]", re.M
)
_ODD_SPACE_CAUSE = "there is a non-breaking space here, as a paste from a web page leaves: use plain spaces"
_LOADER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        content = read_bytes(path, LARGEST_SCENARIO)
        try:
            text = _as_yaml(decode(content).text)
            self._check_depth(text)
            self.root: Node | None = yaml.compose(text, _LOADER)
        except UnknownEncoding as error:
            raise Unusable(f"{path}:{error.line}: {error}: save the file as UTF-8") from None
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            context = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
            raise Unusable(_unseen_cause(path, text, line) or f"{path}:{line}: {error.problem}{context}") from None
        except yaml.reader.ReaderError as error:
            control = yaml.reader.Reader.NON_PRINTABLE.search(text)
            line = text.count("\n", 0, control.start() if control else 0) + 1
            raise Unusable(f"{path}:{line}: this is not YAML or JSON text: {error.reason}") from None
        if (odd := _line_with_odd_space(text)) is not None:
            raise Unusable(f"{path}:{odd}: {_ODD_SPACE_CAUSE}")
        self._values_left = 100_000 + MOST_VALUES_A_BYTE * len(content)

    def _check_depth(self, text: str) -> None:
        """The composer recurses, and would overflow the stack."""
        depth = 0
        for event in yaml.parse(text, _LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > DEEPEST and event.start_mark:
                raise Unusable(f"{self.path}:{event.start_mark.line + 1}: nested more than {DEEPEST} deep")

    def where(self, node: Node | None, path: Sequence[str | int] = ()) -> str:
        """The file and line of the value at a path below a node, or of as much of the path as exists."""
        marked = node
        for part in path:
            if isinstance(node, MappingNode):
                marked, node = next((pair for pair in node.value if pair[0].value == part), (marked, None))
            elif isinstance(node, SequenceNode) and isinstance(part, int) and part < len(node.value):
                marked = node = node.value[part]
        return f"{self.path}:{marked.start_mark.line + 1 if marked else 1}"

    def fields(self, node: Node | None, example: str = "`type: loss.report`", depth: int = 0) -> dict[str, Node]:
        if not isinstance(node, MappingNode) or depth > DEEPEST:
            raise Unusable(f"{self.where(node)}: expected names with values, such as {example}")
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in node.value:
            self._count(key)
            if not isinstance(key, ScalarNode):
                raise Unusable(f"{self.where(key)}: a name must be plain text")
            if key.value in own:
                advice = ": inside { }, write an amount without commas" if key.value == "000" else ""
                raise Unusable(f"{self.where(key)}: {key.value} is given twice{advice}")
            if key.value != "<<":
                own[key.value] = value
                continue
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = self.fields(source, example, depth + 1) | merged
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
        found = {
            name: self.value(inner, shapes.get(name, item), depth + 1) for name, inner in self.fields(node).items()
        }
        return {name: value for name, value in found.items() if value is not None or name not in shapes}

    def _count(self, node: Node) -> None:
        self._values_left -= 1
        if self._values_left < 0:
            raise Unusable(f"{self.where(node)}: the file's aliases expand to too many values")


def _unseen_cause(path: Path, text: str, line: int) -> str | None:
    """What an editor does not show, or a paste brought along, at the line where the parser stopped or above it."""
    lines = text.split("\n", line)[:line]
    for number, written in enumerate(lines, 1):
        if written.lstrip().startswith(("```", "~~~")):
            return f"{path}:{number}: this is a Markdown code fence: take out the lines that begin with {written[:3]}"
        if _ODD_SPACE_IN_LAYOUT.search(written):
            return f"{path}:{number}: {_ODD_SPACE_CAUSE}"
    for number in range(len(lines), max(0, len(lines) - 2), -1):
        if "\t" in lines[number - 1]:
            return f"{path}:{number}: there is a tab here: indent with spaces, not tabs"
    return None


def _line_with_odd_space(text: str) -> int | None:
    """The line of a space that YAML took for part of a word, where it was meant to lay the file out."""
    marks = [found.end() - 1 for found in _ODD_SPACE_IN_LAYOUT.finditer(text)]
    for token in yaml.scan(text, yaml.BaseLoader) if marks else ():
        if isinstance(token, yaml.ScalarToken) and token.plain:
            place = bisect_left(marks, token.start_mark.index)
            if place < len(marks) and marks[place] < token.end_mark.index:
                return text.count("\n", 0, marks[place]) + 1
    return None


def _as_yaml(text: str) -> str:
    """JSON is YAML, but for its tabs and the way it escapes a character such as an emoji."""
    if not text.lstrip().startswith("{"):
        return text
    return _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text.replace("\t", " "))


def _scalar(node: ScalarNode, shape: Shape | None) -> str | int | None:
    text: str = node.value
    kind = shape.kind if shape else None
    if kind == "integer" and _INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    if node.style:
        return text
    if text in _NULLS and not (text.isalpha() and shape and shape.required and kind == "text"):
        return None
    if kind in ("dollars", "decimal") and _NUMBER.fullmatch(text):
        return format(Decimal(re.sub("[_,$]", "", text)), "f")
    if kind == "date" and (day := _DATE.fullmatch(text)):
        return f"{day[1]}-{day[2]:0>2}-{day[3]:0>2}"
    return text
