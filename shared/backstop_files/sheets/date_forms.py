"""The dates that one cell could mean."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta

from backstop_files.sheets.reading import DateOrder

ORDERS: tuple[DateOrder, ...] = ("mdy", "dmy", "ymd")
# The Treasury's yields go back to 1962.
FIRST_TWO_DIGIT_YEAR = 1960

_EXCEL_EPOCH, _MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:length]: n for n, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, len(name))}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_TIME = re.compile(r"(?:t|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+][0-9:]{2,5})?$")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})(0[1-9]|1[0-2])([0-9]{2})|([0-9]{2})([0-9]{2})([0-9]{4})")
_NUMERIC = re.compile(r"([0-9]{1,4})([-/. ]) ?([0-9]{1,2})\2 ?([0-9]{1,4})")
_DAY, _MONTH, _YEAR = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?", r"(?P<m>[a-z]{3,9})", r"(?P<y>[0-9]{4}|[0-9]{2})"
_NAMED = [
    re.compile(form)
    for form in (
        rf"{_DAY}[-/. ]*{_MONTH}[-/., ]*{_YEAR}",
        rf"{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}",
        rf"(?P<y>[0-9]{{4}})[-/. ]*{_MONTH}[-/. ]*{_DAY}",
    )
]


def readings(cell: str, from_1904: bool = False) -> dict[DateOrder, date]:
    """The date under each order that allows the cell. One that is plain, as 2019-03-04 is, is the same under all."""
    text = _TIME.sub("", _WEEKDAY.sub("", unicodedata.normalize("NFKC", cell[:80]).lower()))
    if serial := _SERIAL.fullmatch(text):
        day = (_MAC_EPOCH if from_1904 else _EXCEL_EPOCH) + timedelta(int(serial[1]))
        return _plain(str(day.year), day.month, day.day)
    if named := next(filter(None, (form.fullmatch(text) for form in _NAMED)), None):
        return _plain(named["y"], _MONTH_NUMBERS.get(named["m"], 0), int(named["d"]))
    if compact := _COMPACT.fullmatch(text):
        text = "/".join(filter(None, compact.groups()))
    if not (numeric := _NUMERIC.fullmatch(text)):
        return {}
    first, separator, second, third = numeric.groups()
    if len(first) == 4:
        return _plain(first, int(second), int(third))
    found: dict[DateOrder, date | None] = {
        "mdy": _day(third, int(first), int(second)),
        "dmy": _day(third, int(second), int(first)),
        "ymd": _day(first, int(second), int(third)) if separator == "-" else None,
    }
    return {order: day for order, day in found.items() if day}


def _plain(year: str, month: int, day: int) -> dict[DateOrder, date]:
    return dict.fromkeys(ORDERS, found) if (found := _day(year, month, day)) else {}


def _day(year: str, month: int, day: int) -> date | None:
    full = FIRST_TWO_DIGIT_YEAR + (int(year) - FIRST_TWO_DIGIT_YEAR) % 100 if len(year) == 2 else int(year)
    with suppress(ValueError):
        return date(full, month, day) if 1900 <= full <= 2099 else None
    return None
