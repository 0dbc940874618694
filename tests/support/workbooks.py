"""The same sheets written as xlsx, xls, xlsb and ods. A sheet maps a row's number, from 0, to its cells by column."""

import struct
from typing import NamedTuple
from zipfile import ZipFile

import xlsxwriter
import xlwt
from odf import opendocument, table, text

REF = object()


class Formatted(NamedTuple):
    number: float
    code: str
    shown: str


def _cells(rows):
    for row, cells in sorted(rows.items()):
        yield row, sorted(cells.items()) if isinstance(cells, dict) else list(enumerate(cells))


def xlsx(path, sheets, hidden, from_1904):
    with xlsxwriter.Workbook(path, {"date_1904": from_1904}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in _cells(rows):
                sheet.set_row(row, options={"hidden": row in hidden})
                for column, cell in cells:
                    if cell is REF:
                        sheet.write_formula(row, column, "=Z1", None, "#REF!")
                    elif isinstance(cell, Formatted):
                        sheet.write(row, column, cell.number, book.add_format({"num_format": cell.code}))
                    else:
                        sheet.write(row, column, cell)


def xls(path, sheets, hidden, from_1904):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in _cells(rows):
            line = sheet.row(min(row, 65_535))
            line.hidden = row in hidden
            for column, cell in cells:
                if cell is REF:
                    line.set_cell_error(column, "#REF!")
                elif isinstance(cell, Formatted):
                    line.write(column, cell.number, xlwt.easyxf(num_format_str=cell.code))
                else:
                    line.write(min(column, 255), cell)
    book.save(path)


def ods(path, sheets, hidden, from_1904):
    book = opendocument.OpenDocumentSpreadsheet()
    if from_1904:
        book.spreadsheet.addElement(settings := table.CalculationSettings())
        settings.addElement(day := table.NullDate())
        day.setAttrNS(day.qname[0], "date-value", "1904-01-01")
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        next_row = 0
        for row, cells in _cells(rows):
            if row > next_row:
                sheet.addElement(table.TableRow(numberrowsrepeated=row - next_row))
            sheet.addElement(line := table.TableRow(visibility="collapse" if row in hidden else "visible"))
            next_row, next_column = row + 1, 0
            for column, cell in cells:
                if column > next_column:
                    line.addElement(table.TableCell(numbercolumnsrepeated=column - next_column))
                line.addElement(_ods_cell(cell))
                next_column = column + 1
    book.save(str(path))


def _ods_cell(cell):
    if cell is REF:
        made, shown = table.TableCell(valuetype="float", value=0, formula="of:=#REF!"), "#REF!"
    elif isinstance(cell, Formatted):
        kind = {"valuetype": "currency", "currency": "EUR"} if "€" in cell.code else {"valuetype": "float"}
        made, shown = table.TableCell(value=cell.number, **kind), cell.shown
    else:
        kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
        made, shown = table.TableCell(**kind), str(cell)
    made.addElement(text.P(text=shown))
    return made


def _record(kind, fields=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(fields)) + fields


def _wide(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def xlsb(path, sheets, hidden, from_1904):
    """No library writes xlsb, so these are the records of [MS-XLSB] that a reader needs."""
    codes, relations, listed = ["General"], "", b""
    with ZipFile(path, "w") as book:
        for number, (name, rows) in enumerate(sheets.items(), 1):
            data = b""
            for row, cells in _cells(rows):
                data += _record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in hidden), 0, 0))
                data += b"".join(_xlsb_cell(column, cell, codes) for column, cell in cells)
            parts = _record(129), _record(148, bytes(16)), _record(145), data, _record(146), _record(130)
            book.writestr(f"xl/worksheets/sheet{number}.bin", b"".join(parts))
            relations += (
                f'<Relationship Id="rId{number}" Target="worksheets/sheet{number}.bin" Type="{_TYPES}/worksheet"/>'
            )
            listed += _record(156, struct.pack("<II", 0, number) + _wide(f"rId{number}") + _wide(name))
        settings = _record(153, struct.pack("<II", from_1904, 0) + _wide(""))
        book.writestr("xl/workbook.bin", _record(131) + settings + _record(143) + listed + _record(144) + _record(132))
        book.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{relations}</Relationships>")
        main = f'<Relationship Id="rId1" Target="xl/workbook.bin" Type="{_TYPES}/officeDocument"/>'
        book.writestr("_rels/.rels", f"<Relationships>{main}</Relationships>")
        count, numbered = struct.pack("<I", len(codes)), list(enumerate(codes, 164))
        formats = b"".join(_record(44, struct.pack("<H", number) + _wide(code)) for number, code in numbered)
        styles = b"".join(_record(47, struct.pack("<HH12x", 0, number)) for number, _ in numbered)
        book.writestr("xl/styles.bin", _record(615, count) + formats + _record(616) + _record(617, count) + styles)


_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _xlsb_cell(column, cell, codes):
    if cell is REF:
        return _record(3, struct.pack("<IIB", column, 0, 23))
    if isinstance(cell, str):
        return _record(6, struct.pack("<II", column, 0) + _wide(cell))
    if not isinstance(cell, Formatted):
        return _record(5, struct.pack("<IId", column, 0, cell))
    codes.append(cell.code)
    return _record(5, struct.pack("<IId", column, len(codes) - 1, cell.number))


WRITERS = {"xlsx": xlsx, "xls": xls, "xlsb": xlsb, "ods": ods}
