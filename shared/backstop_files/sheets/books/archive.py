"""The zip archive that holds an xlsx, xlsb or ods workbook."""

import io
from collections.abc import Mapping
from pathlib import Path
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from backstop.failures import Unusable
from backstop_files.limits import LARGEST_XML, MEGABYTE, check_cells, check_size


def check_archive(path: Path, archive: ZipFile) -> None:
    """Each part is unpacked and thrown away, which also proves the size that the archive gives for it."""
    check_size(path, sum(part.file_size for part in archive.infolist()), LARGEST_XML, "the unpacked workbook")
    cells = 0
    for part in archive.infolist():
        with archive.open(part) as stream:
            while chunk := stream.read(MEGABYTE):
                cells += chunk.count(b"</c>")
                check_cells(path, cells)
                if len(chunk) == MEGABYTE and part.filename.endswith(".xml") and b"<" not in chunk:
                    raise Unusable(f"{path}: a cell is longer than the limit of 1 MB")


def related_parts(archive: ZipFile, workbook: str) -> dict[str | None, str]:
    relations = fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    targets = {element.get("Id"): element.attrib["Target"] for element in relations}
    return {name: target[1:] if target.startswith("/") else f"xl/{target}" for name, target in targets.items()}


def with_parts(archive: ZipFile, changed: Mapping[str, bytes]) -> bytes:
    with ZipFile(content := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, changed.get(name) or archive.read(name))
    return content.getvalue()
