"""Workbooks for tests, and instances as plain rows."""

import io
from dataclasses import astuple

HEADER = ["id", "processing_time", "due_date", "earliness_weight", "tardiness_weight"]
JOBS = [("J1", 2.5, 14, 1, 3), ("J2", 4, -2, 0.5, 2), ("J3", 1, 30, 2, 9)]


def rows_of(instance):
    return [astuple(job)[:5] for job in instance.jobs]


def text(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def xlsx(edit=None, **sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return _saved(book, edit)


def xls(edit=None, **sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for y, row in enumerate(rows):
            for x, cell in enumerate(row):
                sheet.write(y, x, cell)
    return _saved(book, edit)


def ods(edit=None, **sheets):
    from odf import opendocument, table
    from odf.text import P

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                kind = {} if isinstance(value, str) else {"valuetype": "float", "value": value}
                line.addElement(cell := table.TableCell(**kind or {"valuetype": "string"}))
                cell.addElement(P(text=str(value)))
        # LibreOffice pads a formatted sheet like this.
        sheet.addElement(padding := table.TableRow(numberrowsrepeated=1_048_000))
        padding.addElement(table.TableCell(numbercolumnsrepeated=1024))
    return _saved(book, edit)


def _saved(book, edit):
    if edit:
        edit(book)
    book.save(content := io.BytesIO())
    return content.getvalue()
