"""ISO 20022's XML, piece by piece. Names are matched without their namespace, so any version or envelope will do."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from lxml import etree

from backstop_files.bank.transactions import Direction, Malformed
from backstop_files.limits import MEGABYTE

Element = Any
Found = dict[str, list[str]]

# Only what has come since the last piece is in memory, so this bounds the memory.
LARGEST_PIECE = 4 * MEGABYTE
# A small chunk's elements are still in the processor's cache when they are read.
_CHUNK, _MOST_NAMES = 2**13, 200
_AMOUNT = re.compile(r"\+?(?:[0-9]{1,15}(?:\.[0-9]{0,8})?|\.[0-9]{1,8})").fullmatch
_DIRECTIONS: dict[str, Direction] = {"CRDT": "credit", "DBIT": "debit"}


def pieces(content: bytes, names: list[str], encoding: str | None) -> Iterator[tuple[str, Element]]:
    """Each element of these names, once it is whole. It is dropped when the next is asked for."""
    parser: Any = etree.XMLPullParser(
        tag=[f"{{*}}{name}" for name in names],
        encoding=encoding,
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
    )
    last, checked = 0, False
    for start in range(content.find(b"<"), len(content), _CHUNK):
        parser.feed(content[start : start + _CHUNK])
        for _, element in parser.read_events():
            if not checked and element.getroottree().docinfo.doctype:
                raise Malformed(1, "the XML declares a document type or entities, which no bank's file does")
            last, checked = start, True
            yield local_name(element.tag), element
            element.clear()
            if (before := element.getprevious()) is not None and before.tag == element.tag:
                element.getparent().remove(before)
        if start - last > LARGEST_PIECE:
            raise Malformed(1, f"there is more than the limit of {LARGEST_PIECE // MEGABYTE} MB between two entries")
    parser.close()


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


class Paths(dict[str, "Paths | None"]):
    """Gathers, in one walk, the text at many paths. An amount's currency goes under its name and `@`.

    It is a tree of element names, which learns each name's namespace the first time that it meets it.
    """

    __slots__ = ("is_amount", "name")

    def __init__(self, paths: Mapping[str, str]) -> None:
        self.name, self.is_amount = "", False
        for name, alternatives in paths.items():
            for path in alternatives.split():
                branch: Any = self
                for step in path.split("/"):
                    branch = branch.setdefault(step, Paths({}))
                branch.name, branch.is_amount = name, name.endswith("amount")

    def __missing__(self, tag: str) -> "Paths | None":
        branch = self.get(local_name(tag))
        return self.setdefault(tag, branch) if len(self) < _MOST_NAMES else branch

    def __call__(self, element: Element) -> Found:
        found: Found = {}
        _gather(element, self, found)
        return found


def _gather(element: Element, tree: Paths, found: Found) -> None:
    # A slice is made in one call, which costs less than to iterate.
    for child in element[:]:
        if (branch := tree[child.tag]) is None:
            continue
        if (name := branch.name) and (text := child.text) and (text := text.strip()):
            found.setdefault(name, []).append(text)
            if branch.is_amount:
                found[f"{name}@"] = [child.get("Ccy", "").strip().upper()]
        else:
            _gather(child, branch, found)


def first(found: Found, name: str) -> str:
    return found[name][0] if name in found else ""


def amount_of(found: Found, name: str, line: int) -> Decimal:
    if len(found.get(name, ())) > 1:
        raise Malformed(line, "there are two amounts where one belongs")
    if not _AMOUNT(text := first(found, name)):
        raise Malformed(line, f"{text[:40]!r} is not an amount" if text else "the amount is missing")
    return Decimal(text)


def direction_of(found: Found, line: int) -> Direction:
    if (text := first(found, "direction").upper()) not in _DIRECTIONS:
        raise Malformed(line, f"CdtDbtInd must be CRDT or DBIT, and is {text[:20] or 'missing'}")
    return _DIRECTIONS[text]


@lru_cache(4096)
def day_of(text: str) -> date | None:
    """A date only helps to tell wires apart, so one that cannot be read is left out."""
    with suppress(ValueError):
        return day if 1900 <= (day := date.fromisoformat(text[:10])).year <= 2099 else None
    return None
