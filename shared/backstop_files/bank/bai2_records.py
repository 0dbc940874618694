"""BAI2's records, each joined with its continuations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from backstop_files.bank.transactions import Malformed

_START = re.compile(r"(01|02|03|16|49|98|99),|(88)[,:]")
# Some banks send a whole file as one line.
_NEXT_ON_THE_LINE = re.compile(r"(?<=/) *(?=(?:02|03|16|49|88|98|99),)")
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}").fullmatch


@dataclass
class Record:
    """Fields are taken in turn. A slash ends a line's fields, but in text, which comes last, it is only a slash."""

    line: int
    code: str
    rest: str
    more: list[str]
    size: int = 1

    def take(self) -> str:
        if not self.rest and self.more:
            self.rest = self.more.pop(0)
        value, comma, self.rest = self.rest.partition(",")
        if not comma:
            return value.removesuffix("/").strip()
        return value.strip()

    def has_more(self) -> bool:
        """Banks differ on whether a comma comes before the slash, so blanks at the end of a line are no fields."""
        while not self.rest.strip(",/ ") and self.more:
            self.rest = self.more.pop(0)
        return bool(self.rest.strip(",/ "))

    def reference(self) -> str:
        """Some banks leave the last references out, and go on with the text."""
        is_text = not self.rest and self.more and ("," not in self.more[0] or " " in self.more[0].partition(",")[0])
        return "" if is_text else self.take()

    def whole(self, what: str, default: int | None = None) -> int:
        if not (text := self.take()) and default is not None:
            return default
        if not _WHOLE(text):
            raise Malformed(self.line, f"{what} is {repr(text[:30]) if text else 'missing'}, and must be in digits")
        return int(text)

    def skip_funds_type(self) -> None:
        """When the money can be drawn on takes a number of fields that depends on the first."""
        kind = self.take().upper()
        if kind not in ("", "Z", "0", "1", "2", "V", "S", "D"):
            raise Malformed(self.line, f"{kind[:20]!r} is not a funds type")
        fields = 2 * self.whole("the number of distributions", 0) if kind == "D" else {"V": 2, "S": 3}.get(kind, 0)
        for _ in range(min(fields, 2000)):
            self.take()

    def text(self) -> list[str]:
        return [line.removesuffix("/") for line in (self.rest, *self.more)]


def records(text: str) -> Iterator[Record]:
    lines = text.rstrip("\x1a \n\0").split("\n")
    record = None
    for number, line in enumerate(_NEXT_ON_THE_LINE.split(lines[0]) if len(lines) == 1 else lines, 1):
        if not (line := line.strip(" \t\0")):
            continue
        start = _START.match(line)
        if start and start[1]:
            if record:
                yield record
            record = Record(number, start[1], line[3:], [])
        elif record and start:
            record.more.append(line[3:])
            record.size += 1
        elif record and record.code == "16":
            # Text with a line break in it. If this was a record, the control totals will tell.
            record.more.append(line)
        else:
            raise Malformed(number, f"{line[:20]!r} does not begin a BAI2 record")
    if record:
        yield record
