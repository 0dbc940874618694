"""The one reader of banks' files. It tells the formats apart by content."""

import codecs
import re
import sys
from pathlib import Path

from lxml.etree import XMLSyntaxError

from backstop.failures import Unusable, at_most, printable
from backstop_files.bank.bai2 import read_bai2
from backstop_files.bank.iso20022 import read_iso20022
from backstop_files.bank.transactions import BankFile, Malformed, Transaction
from backstop_files.limits import LARGEST_FILE, LARGEST_XML, check_cells, check_lines, check_size
from backstop_files.sheets.decoding import UnknownEncoding, decode, read_bytes

_XML = re.compile(rb"(?:%b)*\s*<[^\0]" % codecs.BOM_UTF8)
_WAY_OUT = "Ask the bank for the file again, or give --ignore-totals to take the transactions as they stand"


def read_bank_file(
    path: Path, *, encoding: str | None = None, ignore_totals: bool = False, to_book: bool = True
) -> list[Transaction]:
    """A file whose totals disagree with it is refused. An extract may be looked at, but not booked."""
    try:
        file = _read(path, encoding)
    except (Malformed, UnknownEncoding) as error:
        advice = ": give --encoding" if isinstance(error, UnknownEncoding) else ""
        raise Unusable(f"{path}: line {error.line}: {error}{advice}") from None
    except XMLSyntaxError as error:
        raise Unusable(f"{path}: the XML is cut off or damaged: {error.msg}") from None
    differences = file.wrong + file.extract
    if not ignore_totals and (differences if to_book else file.wrong):
        raise Unusable(*at_most([f"{path}: {line}" for line in differences]), _WAY_OUT)
    warnings = at_most(differences + file.remarks)
    if differences and not ignore_totals:
        warnings.append(f"the totals are for other entries than these, so a load would be refused. {_WAY_OUT}")
    for warning in warnings:
        print(printable(f"warning: {path}: {warning}"), file=sys.stderr)
    return file.transactions


def _read(path: Path, encoding: str | None) -> BankFile:
    content = read_bytes(path, LARGEST_XML)
    if b"<!ENTITY" in content[:100_000]:
        raise Malformed(1, "the XML declares entities, which no bank's file does")
    if _XML.match(content) and not encoding:
        try:
            return read_iso20022(content)
        except XMLSyntaxError as error:
            # An editor may save the file in another encoding than it declares.
            if "encoding" not in error.msg.lower() and "UTF-" not in error.msg:
                raise
    check_size(path, len(content), LARGEST_FILE)
    if b"<" not in content[:100]:
        check_lines(path, content)
        check_cells(path, content.count(b",") + content.count(b"\n"))
    text = decode(content, encoding).text.lstrip()
    if text.startswith("<"):
        return read_iso20022(text.encode(), "utf-8")
    if text.startswith("01,"):
        return read_bai2(text)
    cause = "this is neither ISO 20022 XML nor BAI2. `backstop import payments` reads a spreadsheet"
    raise Malformed(1, cause if text else "the file is empty")
