"""Amounts and dates as people type them after a flag, read as they would be in a file."""

import re
from datetime import date
from typing import Any

from backstop.failures import Unusable
from backstop.money import dollars
from backstop_files.shapes import Shape
from backstop_files.sheets import date_forms, numbers
from backstop_files.sheets.reading import AS_MARKED, Reading

# With no other cells to go by, 150,00 is as likely to have lost a digit as to have a decimal comma.
_SHORT_GROUP = re.compile(r"[^0-9.,]*[0-9]{1,3},[0-9]{1,2}[^0-9.,]*")


def flag_value(flag: str, value: Any, shape: Shape, reading: Reading = AS_MARKED) -> Any:
    """As it goes on the wire. What cannot be read at all is left as it is, for the contract to refuse."""
    try:
        return _wire(value, shape, reading)
    except ValueError as error:
        raise Unusable(f"{flag}: {error}") from None


def _wire(value: Any, shape: Shape, reading: Reading) -> Any:
    if isinstance(value, dict):
        shapes = {key: shape.item or shape.fields.get(key, Shape("text")) for key in value}
        return {key: _wire(inner, shapes[key], reading) for key, inner in value.items()}
    if isinstance(value, list) and shape.item:
        return [_wire(item, shape.item, reading) for item in value]
    if isinstance(value, str) and shape.kind == "dollars":
        return _amount(value, reading)
    if isinstance(value, str) and shape.kind == "date":
        return day.isoformat() if (day := _date(value, reading)) else value
    return value


def _amount(text: str, reading: Reading) -> str:
    possible = numbers.readings(text) if re.search("[0-9]", text) and not re.search("[%eE]", text) else {}
    mark = reading.decimal if reading.decimal in possible else "point" if "point" in possible else "comma"
    if mark not in possible or (cents := possible[mark] * 100) != int(cents):
        return text
    if mark != reading.decimal and _SHORT_GROUP.fullmatch(text):
        raise ValueError(f"{text} is ambiguous: write {possible[mark]} if that is meant")
    # 1.000 has three places, and is more likely a thousand than a dollar.
    return text if possible[mark].as_tuple().exponent not in (0, -1, -2) else dollars(int(cents))


def _date(text: str, reading: Reading) -> date | None:
    """A spreadsheet's count of days is not taken, since nobody types one on purpose."""
    possible = {} if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) else date_forms.readings(text.strip())
    if reading.date_order in possible:
        return possible[reading.date_order]
    if len(days := sorted(set(possible.values()))) > 1:
        raise ValueError(f"{text} is ambiguous: write {' or '.join(map(str, days))}")
    return days[0] if days else None
