"""Which of a workbook's sheets is meant.

One that is named for the kind is taken if each other is empty, or is named for another kind or as Old, Prior, Example
and the like.
"""

import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from backstop.failures import Unusable, printable
from backstop_files.sheets.cells import Row, Sheet
from backstop_files.sheets.headings import HEADER_WITHIN, Fit, heading_key

_SUBJECTS = ("members", "deposits", "collateral", "payments", "obligations", "positions", "sensitivities", "stress")
_SET_ASIDE = re.compile(r"\b(?:old|prior|previous|archived?|backup|example|sample|template)\b", re.IGNORECASE)


def sheet_to_read(
    path: Path, sheets: dict[str, Sheet], fit: Callable[[Row], Fit], subject: str, would_do: Callable[[Row], bool]
) -> str:
    """A sheet's name settles it, unless another has rows under a header that `would_do`, and no name to excuse it."""
    fits = {name: max(map(fit, sheet.rows[:HEADER_WITHIN]), default=Fit()) for name, sheet in sheets.items()}
    best = max(fits, key=fits.__getitem__)
    rivals = [name for name in fits if fits[name].has_first and fits[name].named >= min(2, fits[best].named)]
    named = [name for name in fits if fits[name].has_first and heading_key(name) == heading_key(subject)]
    if len(named) == 1:
        others = [n for n in fits if heading_key(n) not in _SUBJECTS and _has_rows(sheets[n].rows, would_do)]
        best, rivals = named[0], [*dict.fromkeys([*named, *(n for n in others if not _SET_ASIDE.search(n))])]
        if len(rivals) == 1 and (passed_over := [name for name in others if name != best]):
            print(printable(f"{path}: sheets not read: {', '.join(passed_over)}"), file=sys.stderr)
    if len(rivals) > 1:
        raise Unusable(f"{path}: more than one sheet could be meant: give --sheet one of {', '.join(rivals)}")
    return best


def _has_rows(rows: Sequence[Row], is_header: Callable[[Row], bool]) -> bool:
    return any(map(is_header, rows[: min(HEADER_WITHIN, len(rows) - 1)]))
