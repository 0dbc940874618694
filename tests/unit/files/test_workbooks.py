"""xlsx files."""

from datetime import date

import pytest
import xlsxwriter

HEADER = ["Member", "Date", "Required"]


@pytest.fixture
def book(tmp_path):
    """Write sheets of rows, from cell B2. A cell may be a function of the workbook, the sheet and its place."""

    def book(**sheets):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"default_date_format": "m/d/yy"}) as workbook:
            for name, rows in sheets.items():
                sheet = workbook.add_worksheet(name)
                for row, cells in enumerate(rows, 1):
                    for column, cell in enumerate(cells, 1):
                        cell(workbook, sheet, row, column) if callable(cell) else sheet.write(row, column, cell)
        return tmp_path / "book.xlsx"

    return book


def formatted(value, code):
    return lambda book, sheet, *place: sheet.write(*place, value, book.add_format({"num_format": code}))


def formula(result):
    return lambda book, sheet, *place: sheet.write_formula(*place, "=Z1", None, result)


def test_cells_are_read_as_the_spreadsheet_shows_them(read, book):
    rows = [
        ["Deposits"],
        HEADER,
        ["0042", date(2018, 10, 1), 1250000.5],
        [formatted(7, "0000"), 43374, 0.1 + 0.2],
        [9001, "Oct 1, 2018", "$1,234.56"],
        ["D", 20181001, formula(1000000.1 - 1000000)],
        ["Total", None, formula(1251235.46)],
    ]
    meant = {"0042": "1250000.50", "0007": "0.30", "9001": "1234.56", "D": "0.10"}
    assert read(book(Sheet1=rows)) == [{"member": m, "date": "2018-10-01", "required": r} for m, r in meant.items()]


def test_stored_number_is_never_taken_for_thousands_or_rounded(errors, book):
    [error] = errors(book(Sheet1=[["member", "required"], ["A", 1.234]]), "--decimal", "comma")
    assert error.startswith("row 3, column C (required): 1.234 has more than two decimal places")


def test_error_in_an_optional_column_is_not_taken_for_nothing(errors, book):
    [error] = errors(book(Sheet1=[["member", "cash"], ["A", formula("#REF!")]]), kind="collateral")
    assert error.startswith("row 3, column C (cash): '#REF!'")


def test_days_may_be_date_cells_across_the_top(read, book):
    assert read(book(Sheet1=[["Member", date(2018, 10, 1), date(2018, 10, 2)], ["A", 1, 2]])) == [
        {"member": "A", "date": "2018-10-01", "required": "1.00"},
        {"member": "A", "date": "2018-10-02", "required": "2.00"},
    ]


def test_label_merged_down_the_page_belongs_to_each_row(read, book):
    def merged(book, sheet, row, column):
        sheet.merge_range(row, column, row + 1, column, "2018-10-01")

    rows = read(book(Sheet1=[HEADER, ["A", merged, 1], ["B", None, 2]]))
    assert [row["date"] for row in rows] == ["2018-10-01"] * 2


def test_sheet_is_found_by_its_header_or_its_name(read, book):
    deposits, other = [HEADER, ["A", "2018-10-01", 1]], [HEADER, ["B", "2018-10-01", 1]]
    assert read(book(Cover=[["Read me"]], Empty=[], Data=deposits))[0]["member"] == "A"
    assert read(book(Old=other, Deposits=deposits))[0]["member"] == "A"


def test_two_sheets_that_could_be_meant_need_the_flag(read, errors, book):
    path = book(GSD=[HEADER, ["A", "2018-10-01", 1]], MBSD=[HEADER, ["B", "2018-10-01", 1]])
    assert "--sheet one of GSD, MBSD" in errors(path)[0]
    assert read(path, "--sheet", "mbsd")[0]["member"] == "B"
    assert "--sheet one of GSD, MBSD" in errors(path, "--sheet", "NSCC")[0]
