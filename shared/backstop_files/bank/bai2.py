"""BAI2: a file of groups, of accounts, of transactions. Each level ends with its control total."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from backstop_files.bank.bai2_records import Record, records
from backstop_files.bank.elements import day_of
from backstop_files.bank.transactions import (
    IMAD,
    BankFile,
    Direction,
    Malformed,
    Transaction,
    differs,
    sentence,
    usable,
)

_LEVELS = ("file", "group", "account")
# How many levels are open when each record comes.
_DEPTHS = {"01": 0, "02": 1, "03": 2, "16": 3, "49": 3, "98": 2, "99": 1}
_DELETION, _TEST = "2", "4"
_INFORMATION = 890
_OPENING, _CLOSING, _CREDITS, _DEBITS = 10, 15, 100, 400
_REVERSALS = {168, 252, 255, 257, 258, 261, 266, 468, 552, 555, 557, 558, 561, 566}
_PLACES = dict.fromkeys(("CLP", "ISK", "JPY", "KRW", "PYG", "UGX", "VND", "XAF", "XOF", "XPF"), 0)
_PLACES |= dict.fromkeys(("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"), 3)
_UETR = re.compile(r"\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b", re.IGNORECASE)
# BAI2 has no fields for these, so banks label them in the text.
_END_TO_END = re.compile(r"\b(?:EREF|E2E|RFB)[:=] ?([^\s,;]+)(?<![:=])")
_PAYER = re.compile(r"\b(?:DACT|DBIC|DABA|ORG|OGB)(?: ID| ACCT)?[:=] ?/?([A-Z0-9]{4,34})\b(?![:=])")


@dataclass
class Level:
    """A file, a group or an account that is open. Amounts are in the currency's smallest unit."""

    currency: str = "USD"
    day: date | None = None
    booked: bool = True
    line: int = 0
    total: int = 0
    size: int = 0
    parts: int = 0
    stated: dict[int, int] = field(default_factory=dict)
    moved: dict[Direction, int] = field(default_factory=lambda: {"credit": 0, "debit": 0})

    def amount(self, units: int) -> Decimal:
        return Decimal(units).scaleb(-_PLACES.get(self.currency, 2))


def read_bai2(text: str) -> BankFile:
    file, levels, is_extract, line = BankFile(), list[Level](), False, 0
    for record in records(text):
        line = record.line
        if len(levels) != _DEPTHS[record.code]:
            raise Malformed(line, f"a record {record.code} cannot stand here: a header or a trailer is missing")
        if record.code in ("01", "02", "03"):
            levels.append(_open(record, levels))
        levels[-1].size += record.size
        if record.code == "16":
            _add_detail(record, levels[-1], file)
        elif record.code in ("49", "98", "99"):
            is_extract |= _close(record, levels, file)
    if levels:
        raise Malformed(line, f"the file is cut off: the {_LEVELS[len(levels) - 1]} has no trailer")
    if is_extract:
        file.extract, file.wrong = file.wrong, []
    return file


def _open(record: Record, levels: list[Level]) -> Level:
    if not levels:
        return Level()
    levels[-1].parts += 1
    if record.code == "02":
        _, _, status, day, _, currency = (record.take() for _ in range(6))
        if status == _DELETION:
            raise Malformed(record.line, "the group deletes an earlier one: reverse its payments with payment.reverse")
        return Level(currency.upper() or "USD", day_of(f"20{day}"), status != _TEST)
    record.take()
    account = Level(record.take().upper() or levels[-1].currency, levels[-1].day, levels[-1].booked, record.line)
    while record.has_more():
        code, stated = record.whole("the type code", 0), record.whole("the amount", 0)
        record.take()
        record.skip_funds_type()
        account.total += stated
        account.stated[code] = stated
    return account


def _add_detail(record: Record, account: Level, file: BankFile) -> None:
    code = record.whole("the type code")
    units = record.whole("the amount", 0 if code == _INFORMATION else None)
    account.total += units
    if code == _INFORMATION:
        return
    if units < 0:
        raise Malformed(record.line, "the amount is negative, and only the type code may give the direction")
    account.moved[direction := _direction(code, record.line)] += units
    record.skip_funds_type()
    bank, customer, text = record.reference(), record.reference(), sentence(record.text())
    uetr, imad, labelled = _UETR.search(text), IMAD.search(f"{bank} {customer} {text}"), _END_TO_END.search(text)
    references = usable(
        [
            ("uetr", uetr and uetr[0]),
            ("bank", bank),
            ("imad", imad and imad[0]),
            ("end_to_end", labelled and labelled[1]),
            ("other", customer),
        ]
    )
    file.add(
        Transaction(
            record.line,
            account.line,
            account.amount(units),
            account.currency,
            direction,
            account.booked,
            code in _REVERSALS,
            account.day,
            references,
            text,
            payers=tuple(_PAYER.findall(text)),
        )
    )


def _direction(code: int, line: int) -> Direction:
    if 100 <= code < 400 or 720 <= code < 760 or 920 <= code < 960:
        return "credit"
    if 400 <= code < 700 or 760 <= code < 800 or 960 <= code < 1000:
        return "debit"
    raise Malformed(line, f"the type code {code:03} is neither a credit nor a debit")


def _close(record: Record, levels: list[Level], file: BankFile) -> bool:
    """Whether the level has more or fewer parts than it says. One above is held to the totals as they are stated."""
    level, name, line = levels.pop(), _LEVELS[len(levels)], record.line
    total, parts = record.whole("the control total"), []
    if name != "account":
        held = f"{_LEVELS[len(levels) + 1]}s"
        parts = differs(line, f"the number of {held}", record.whole(f"the number of {held}"), level.parts)
    file.wrong += differs(line, f"the {name}'s control total", total, level.total) + parts
    file.wrong += differs(line, f"the {name}'s number of records", record.whole("the number of records"), level.size)
    if levels:
        levels[-1].total += total
        levels[-1].size += level.size
    file.remarks += _against_balances(level)
    return bool(parts)


def _against_balances(account: Level) -> list[str]:
    """A bank need not list every transaction behind its balances."""
    stated, credits, debits = account.stated, account.moved["credit"], account.moved["debit"]
    found = {_CREDITS: ("the sum of the credits", credits), _DEBITS: ("the sum of the debits", debits)}
    if _OPENING in stated:
        found[_CLOSING] = "the closing balance", stated[_OPENING] + credits - debits
    return [
        difference
        for code, (what, units) in found.items()
        if code in stated
        for difference in differs(account.line, what, account.amount(stated[code]), account.amount(units))
    ]
