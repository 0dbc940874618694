"""Printing a document, or saving it whole or not at all."""

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from backstop_console.documents.page import document_page
from backstop_console.documents.workbook import workbook
from backstop_console.failures import Unusable, printable
from backstop_console.views.document import Document, print_document
from backstop_console.views.terminal import print_json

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
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}") for path in contents}
    try:
        for path, draft in drafts.items():
            if path.is_dir():
                raise Unusable(f"{path} cannot be written: it is a folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(contents[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise Unusable(f"{path} cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
