"""The generated files. Once committed, they are the baseline that later changes are held to."""

import json
from pathlib import Path

from backstop.failures import Unusable
from backstop_admin.specification.asyncapi import Document
from backstop_admin.specification.compatibility import breaking_changes
from backstop_admin.specification.reference import reference
from backstop_admin.specification.schemas import DRAFT

BASELINE = "asyncapi.json"


def generated_files(document: Document) -> dict[str, str]:
    """Each file's text, by its path within the folder."""
    schemas = {
        f"schemas/{name.replace('.', '/', 1)}.json": {"$schema": DRAFT} | message["payload"]
        for name, message in document["components"]["messages"].items()
    }
    written = {path: json.dumps(value, indent=1) + "\n" for path, value in ({BASELINE: document} | schemas).items()}
    return written | {"reference.md": reference(document)}


def changes_from_baseline(folder: Path, document: Document) -> list[str]:
    path = folder / BASELINE if folder.is_dir() else folder
    try:
        return list(breaking_changes(json.loads(path.read_bytes()), document))
    except OSError as error:
        raise Unusable(f"{path}: {error.strerror}. `backstop contracts FOLDER` writes a baseline") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise Unusable(f"{path}: this is not a document that `backstop contracts` wrote") from None


def write_files(folder: Path, document: Document) -> list[Path]:
    files = {folder / name: text for name, text in generated_files(document).items()}
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8", newline="\n")
        for path in {path for group in ("commands", "notices") for path in folder.glob(f"schemas/{group}/*.json")}:
            if path not in files:
                path.unlink()
    except OSError as error:
        raise Unusable(f"{error.filename}: {error.strerror}") from None
    return list(files)
