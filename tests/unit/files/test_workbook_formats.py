"""xlsx, xls, xlsb and ods read alike: as a person sees them."""

from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from tests.support.workbooks import REF, WRITERS, Formatted

HEADER = ["Member", "Amount"]
A, B = {"member": "A", "amount": "5.00"}, {"member": "B", "amount": "1250000.50"}
PAYMENTS = {"kind": "payments"}


@pytest.fixture(params=WRITERS)
def book(request, tmp_path):
    def book(rows=None, *, hidden=(), from_1904=False, **sheets):
        sheets = {name: s if isinstance(s, dict) else dict(enumerate(s)) for name, s in (sheets or {"S": rows}).items()}
        WRITERS[request.param](path := tmp_path / f"book.{request.param}", sheets, hidden, from_1904)
        return path

    return book


def test_ids_keep_the_zeros_that_they_show(read, book):
    rows = read(book([HEADER, [Formatted(42, "0000", "0042"), 5], ["B", 1250000.5], [42, 5]]), **PAYMENTS)
    assert rows == [A | {"member": "0042"}, B, A | {"member": "42"}]


def test_error_is_not_a_blank(errors, book):
    [error] = errors(book([["Member", "Cash", "Securities"], ["A", 1, REF]]), kind="collateral")
    assert error.startswith("row 2, column C (Securities): '#REF!'")


def test_amount_shown_in_euros_is_not_dollars(errors, book):
    [error] = errors(book([HEADER, ["A", Formatted(5, "[$€-2] #,##0.00", "€5.00")]]), **PAYMENTS)
    assert error.startswith("row 2, column B") and "not an amount in US dollars" in error


@pytest.mark.parametrize(("from_1904", "day"), [(False, "2014-10-14"), (True, "2018-10-15")])
def test_day_numbers_count_from_the_workbooks_own_epoch(read, book, from_1904, day):
    assert read(book([["Member", "Since"], ["A", 41926]], from_1904=from_1904), kind="members")[0]["since"] == day


def test_hidden_row_waits_for_a_flag(read, errors, book):
    path = book([HEADER, ["A", 5], ["B", 1250000.5]], hidden={2})
    assert errors(path, **PAYMENTS) == ["row 3: the row is hidden: give --hidden-rows read, or --hidden-rows skip"]
    assert read(path, "--hidden-rows", "skip", **PAYMENTS) == [A]
    assert read(path, "--hidden-rows", "read", **PAYMENTS) == [A, B]


def test_far_cells_cost_nothing_and_rows_keep_their_numbers(read, errors, book):
    far = {1_048_575: {16_383: "x"}}
    assert read(book(Payments={0: HEADER, 1: ["A", 5]} | far, Notes={0: ["n"]} | far), **PAYMENTS) == [A]
    [error] = errors(book({3: HEADER, 4: ["A", 5], 60_000: ["B", "lots"]} | far), **PAYMENTS)
    assert error.startswith("row 60001, column B")


def test_second_sheet_of_payments_waits_for_a_flag(read, errors, book):
    path = book(Payments=[HEADER, ["A", 5]], Late=[HEADER, ["B", 1250000.5]])
    assert "--sheet one of Payments, Late" in errors(path, **PAYMENTS)[0]
    assert read(path, "--sheet", "late", **PAYMENTS) == [B]


def test_sheets_of_other_things_are_no_rivals(read, book):
    others = {"Deposits": [HEADER, ["B", 1]], "Phones": [["Member", "Phone"], ["B", "1"]], "Blank": [HEADER]}
    assert read(book(Payments=[HEADER, ["A", 5]], **others), **PAYMENTS) == [A]


def test_unit_beside_the_table_or_on_a_cover_is_seen(errors, book):
    assert "--unit" in errors(book([HEADER, {0: "A", 1: 5, 4: "(in $000s)"}]), **PAYMENTS)[0]
    assert "--unit" in errors(book(Cover=[["All figures in millions"]], Data=[HEADER, ["A", 5]]), **PAYMENTS)[0]


def test_id_too_long_for_a_number_is_refused(errors, book):
    assert "has lost digits" in errors(book([HEADER, [2023030812345670000.0, 5]]), **PAYMENTS)[0]


def test_workbook_cut_anywhere_gets_a_message(errors, book, save):
    content = book([HEADER, *[["A", n + 1] for n in range(400)]]).read_bytes()
    for part in 0.1, 0.5, 0.9:
        assert "cut short" in errors(save(content[: int(len(content) * part)]), **PAYMENTS)[0]


def test_password_is_named(errors, save, tmp_path):
    WRITERS["xls"](path := tmp_path / "book.xls", {"S": {0: HEADER}}, (), False)
    name, encrypted = ("Workbook" + "\0" * 8).encode("utf-16-le"), "EncryptedPackage".encode("utf-16-le")
    assert "protected by a password" in errors(save(path.read_bytes().replace(name, encrypted)))[0]


def test_small_archive_of_a_huge_sheet_is_refused_unread(errors, tmp_path, monkeypatch):
    monkeypatch.setattr("backstop_files.sheets.books.archive.LARGEST_XML", 2**20)
    with ZipFile(path := tmp_path / "book.xlsx", "w", ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**21))
    assert "the unpacked workbook is larger than the limit of 1 MB" in errors(path)[0]
