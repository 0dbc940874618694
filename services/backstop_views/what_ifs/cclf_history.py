"""A file of daily obligations that also says who is affiliated, for sizing the CCLF with no house."""

from pathlib import Path

from pydantic import Field

from backstop.contracts.commands.cclf import ObligationRow
from backstop.contracts.fields import Day, Id
from backstop_cclf.queries import Families, History, Obligations, bare, family_of
from backstop_files.shapes import shape_of
from backstop_files.sheets.reader import read_table
from backstop_files.sheets.reading import Reading


class HistoryRow(ObligationRow):
    date: Day = Field(description="The day on which they settle")
    family: Id | None = Field(default=None, description="The member's Affiliated Family; one of its rows is enough")


class _Spellings:
    """The names of a column. One member or family that was taken for two would understate Cover 1."""

    def __init__(self, column: str) -> None:
        self.column = column
        self.seen: set[str] = set()
        self.first: dict[str, str] = {}

    def clash(self, name: str) -> str | None:
        """What is wrong with a name, the first time that it is met."""
        if name in self.seen:
            return None
        self.seen.add(name)
        if (earlier := self.first.setdefault(bare(name), name)) == name:
            return None
        return (
            f"{name!r} is ambiguous: it differs only by case or spacing from {earlier!r} in an earlier row. "
            f"Spell them alike if they are one {self.column}, or rename one if they are two"
        )


def read_history(path: Path, reading: Reading) -> tuple[History, Families]:
    table = read_table(path, shape_of(HistoryRow), reading, subject="obligations")
    history: History = {}
    families: dict[str, str | None] = {}
    spellings = {column: _Spellings(column) for column in ("member", "family")}
    for index, row in enumerate(table.checked(HistoryRow)):
        for column, name in (("member", row.member), ("family", row.family)):
            if name and (clash := spellings[column].clash(name)):
                table.faults.add(*table.place(index, column), clash)
        obligations = Obligations.of(row)
        if history.setdefault(row.date, {}).setdefault(row.member, obligations) != obligations:
            table.faults.add(*table.place(index), f"there are two different rows for {row.member} on {row.date}")
        family = families[row.member] = families.get(row.member) or row.family
        if row.family and row.family != family:
            table.faults.add(*table.place(index, "family"), f"an earlier row puts {row.member} in the family {family}")
    table.faults.check()
    return history, {member: family_of(member, family) for member, family in families.items()}
