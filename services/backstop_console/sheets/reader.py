"""The one reader of tables."""

import csv
from pathlib import Path
from typing import Any

from backstop_console.failures import Unusable
from backstop_console.shapes import Shape


def read_rows(path: Path, row: Shape) -> list[dict[str, Any]]:
    """A file's rows as they go on the wire."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [{name: cell for name, cell in cells.items() if cell} for cells in csv.DictReader(file)]
    except (OSError, UnicodeError, csv.Error) as error:
        raise Unusable(f"{path}: {error}") from None
