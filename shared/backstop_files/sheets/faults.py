"""All that is wrong with a file, told at once."""

from dataclasses import dataclass, field

from backstop.failures import Unusable, at_most
from backstop_files.sheets.cells import Row, column_letters


@dataclass
class Faults:
    source: str
    header: Row
    found: dict[tuple[int, int], str] = field(default_factory=dict)

    def where(self, row: int, column: int | None = None) -> str:
        if column is None:
            return f"{self.source}: row {row}"
        heading = self.header.cells[column][:40] if column < len(self.header.cells) else ""
        return f"{self.source}: row {row}, column {column_letters(column)}" + (f" ({heading})" if heading else "")

    def add(self, row: int, column: int | None, cause: str) -> None:
        """Only a cell's first fault is kept, since the later ones follow from it."""
        place = row, -1 if column is None else column
        if place not in self.found:
            self.found[place] = f"{self.where(row, column)}: {cause}"
        elif column is None and cause not in self.found[place]:
            self.found[place] += f"; {cause}"

    def lines(self) -> list[str]:
        return at_most([self.found[place] for place in sorted(self.found)])

    def check(self) -> None:
        if self.found:
            raise Unusable(*self.lines())
