"""Printing a document, or saving it whole or not at all."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop.failures import Unusable, printable
from backstop.replacing import ORDINARY, replacing
from backstop_console.terminal import print_document, print_json
from backstop_views.documents.page import document_page
from backstop_views.documents.workbook import workbook
from backstop_views.sheet import Document

FORMATS = {".html": document_page, ".xlsx": workbook}


def _known_format(path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in FORMATS:
        raise Unusable(f"--out: {path} must end in {' or '.join(FORMATS)}")
    return path


Out = Annotated[
    Path | None,
    typer.Option("--out", "-o", metavar="FILE", callback=_known_format, help="Also save it, as .html or .xlsx."),
]


def show(
    document: Document, records: Iterable[Any], as_json: bool, out: Path | None, most_rows: int | None = None
) -> None:
    if out is not None:
        save({out: FORMATS[out.suffix.lower()](document)})
        print(printable(f"Wrote {out}"), file=sys.stderr)
    if as_json:
        print_records(records)
    else:
        print_document(document, most_rows)


def print_records(records: Iterable[Any]) -> None:
    for record in records:
        print_json(record)


def save(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until all have been written."""
    try:
        with ExitStack() as drafts:
            for path, content in contents.items():
                if path.is_dir():
                    raise Unusable(f"{path} cannot be written: it is a folder")
                path.parent.mkdir(parents=True, exist_ok=True)
                file = drafts.enter_context(replacing(path, ORDINARY))
                file.write(content)
                file.flush()
    except OSError as error:
        raise Unusable(f"{path} cannot be written: {error.strerror}") from None
