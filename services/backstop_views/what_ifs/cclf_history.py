"""A file of daily obligations that also says who is affiliated, for sizing the CCLF with no house."""

from pathlib import Path

from pydantic import Field

from backstop.contracts.commands.cclf import ObligationRow
from backstop.contracts.fields import Day, Id
from backstop_cclf.queries import Families, History, Obligations, family_of
from backstop_files.shapes import shape_of
from backstop_files.sheets.reader import read_table
from backstop_files.sheets.reading import Reading


class HistoryRow(ObligationRow):
    date: Day = Field(description="The day on which they settle")
    family: Id | None = Field(default=None, description="The member's Affiliated Family; one of its rows is enough")


def read_history(path: Path, reading: Reading) -> tuple[History, Families]:
    table = read_table(path, shape_of(HistoryRow), reading, subject="obligations")
    history: History = {}
    families: dict[str, str | None] = {}
    for index, row in enumerate(table.checked(HistoryRow)):
        obligations = Obligations.of(row)
        if history.setdefault(row.date, {}).setdefault(row.member, obligations) != obligations:
            table.faults.add(*table.place(index), f"there are two different rows for {row.member} on {row.date}")
        family = families[row.member] = families.get(row.member) or row.family
        if row.family and row.family != family:
            table.faults.add(*table.place(index, "family"), f"an earlier row puts {row.member} in the family {family}")
    table.faults.check()
    return history, {member: family_of(member, family) for member, family in families.items()}
