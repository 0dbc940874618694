"""Where all the money in a bank's file went."""

from collections.abc import Sequence
from decimal import Decimal
from typing import get_args

from backstop_files.bank.transactions import in_places
from backstop_views.booking.statements import Fate, Line
from backstop_views.sheet import Sheet

_FATES: tuple[Fate, ...] = get_args(Fate)


def reconciliation_records(lines: Sequence[Line]) -> list[dict[str, str]]:
    """One for each currency, with dollars last. Credits and debits are both counted as positive."""
    return [
        {"currency": currency}
        | {fate: in_places(_sum([line for line in found if line.fate == fate])) for fate in _FATES}
        | {"total": in_places(_sum(found))}
        for currency, found in _by_currency(lines).items()
    ]


def reconciliation_sheets(lines: Sequence[Line]) -> list[Sheet]:
    named = [line for line in lines if line.fate not in ("booked", "already_known") and line.note != "it is a debit"]
    rows = [
        (each.line, _in_words(line.fate), each.direction, each.currency, _shown(each.amount), each.reference, line.note)
        for line in sorted(named, key=lambda line: line.fate == "passed_over")
        for each in [line.transaction]
    ]
    columns = ["Line", "Outcome", "Direction", "Currency", "Amount", "Reference", "Note"]
    sheets = [Sheet("Not booked", columns, rows, wrap=50)]
    for currency, found in _by_currency(lines).items():
        groups = {_in_words(fate): [line for line in found if line.fate == fate] for fate in _FATES}
        sums = [
            (name, len(group), *(_shown(_sum(group, way)) for way in ("credit", "debit", None)))
            for name, group in (groups | {"The file's total": found}).items()
            if group or (currency == "USD" and name != _in_words("awaiting_approval"))
        ]
        sheets.append(Sheet(f"Reconciliation, {currency}", ["", "Transactions", "Credits", "Debits", "In all"], sums))
    return sheets


def _by_currency(lines: Sequence[Line]) -> dict[str, list[Line]]:
    currencies = [*sorted({line.transaction.currency for line in lines} - {"USD"}), "USD"]
    return {currency: [line for line in lines if line.transaction.currency == currency] for currency in currencies}


def _sum(lines: Sequence[Line], direction: str | None = None) -> Decimal:
    return sum(
        (line.transaction.amount for line in lines if direction in (None, line.transaction.direction)), Decimal()
    )


def _shown(amount: Decimal) -> "Figure":
    return Figure(in_places(amount))


class Figure(Decimal):
    """An amount in any currency, as it stands in a table."""

    def __str__(self) -> str:
        return f"{self:,}"


def _in_words(fate: Fate) -> str:
    return fate.replace("_", " ").capitalize()
