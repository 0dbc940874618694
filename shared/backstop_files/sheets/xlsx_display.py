"""What an xlsx cell shows and calamine leaves out: an error, a formula with no result, an id's leading zeros."""

import io
from zipfile import ZipFile, is_zipfile

from backstop_files.sheets.books.xlsx import sheet_parts, shown_cells, telling_styles
from backstop_files.sheets.cells import NOT_CALCULATED

__all__ = ["NOT_CALCULATED", "displayed_cells"]


def displayed_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Such cells, by row and column from 0."""
    if not is_zipfile(io.BytesIO(content)):
        return {}
    with ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        return shown_cells(archive.read(sheet_parts(archive)[sheet]), telling_styles(archive))
