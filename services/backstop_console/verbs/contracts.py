"""`backstop contracts`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from backstop.failures import Failure
from backstop_admin.specification.asyncapi import asyncapi_document
from backstop_admin.specification.folder import BASELINE, changes_from_baseline, write_files
from backstop_console.options import Json, new_app

app = new_app()

COMMITTED = Path("docs/contracts")


@app.command()
def contracts(
    folder: Annotated[Path | None, typer.Argument(metavar="FOLDER", help="Where to write, or the baseline.")] = None,
    check: Annotated[
        bool, typer.Option("--check", help=f"Write nothing, and fail on a breaking change. FOLDER is {COMMITTED}.")
    ] = False,
    allow_breaking: Annotated[
        bool, typer.Option("--allow-breaking", help="Write over a baseline that the contracts no longer honour.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Write the AsyncAPI 3 document, a JSON Schema for each message and a reference.

    With no folder, print the document.
    """
    document = asyncapi_document()
    if check:
        if changes := changes_from_baseline(folder or COMMITTED, document):
            raise Failure(*changes)
        print(json.dumps({"breaking_changes": 0}) if as_json else "No breaking change.")
    elif folder is None:
        print(json.dumps(document, indent=None if as_json else 1))
    else:
        guarded = (folder / BASELINE).exists() and not allow_breaking
        if guarded and (changes := changes_from_baseline(folder, document)):
            raise Failure(*changes, "nothing was written: --allow-breaking accepts these changes")
        paths = write_files(folder, document)
        listed = "\n".join(json.dumps({"path": str(path)}) for path in paths)
        print(listed if as_json else f"Wrote {len(paths)} files to {folder}.")
