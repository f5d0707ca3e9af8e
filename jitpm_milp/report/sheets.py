"""Writing tables as the sheets of a workbook, by XlsxWriter. Text is never taken for a formula."""

import io
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from rich.cells import cell_len

from jitpm_milp.report.wording import printable

Cell = str | int | float | datetime | None

SheetColumn = tuple[str, Sequence[Cell]]
"""A heading, and its cells from the top."""

_WIDEST_COLUMN = 45
"""In letters. Longer text is wrapped, so that one cell cannot push the others off the page."""

_WIDEST_NOTICE = 110
"""The same in a sheet of one or two columns, which has the page to itself."""

_FIRST_YEAR = 1901
"""Spreadsheets have no dates before 1900, and disagree about that year."""

_LONGEST_HEADER = 255
"""Excel's limit on a printed header with its commands, in UTF-16 code units."""

_MARK = "#B4480B"
"""The colour of what stands out, as of a late job in the charts."""


class SheetTable(NamedTuple):
    """One sheet.

    Attributes
    ----------
    name, columns
        The text on its tab, and its content. The headings are row 1.
    title
        The line at the top of each printed page.
    frozen
        How many columns stay in view, with the headings.
    marked
        The (row, column) of each cell that stands out, from (0, 0) below the headings.
    ruled
        The rows that have a line above them.
    cost_format
        The Excel format of the numbers under the heading Cost.
    """

    name: str
    columns: Sequence[SheetColumn]
    title: str = ""
    frozen: int = 0
    marked: Collection[tuple[int, int]] = ()
    ruled: Collection[int] = ()
    cost_format: str = "General"

    def part(self, rows: range) -> "SheetTable":
        """The same sheet with just these `rows`."""
        return self._replace(
            columns=[(heading, cells[rows.start : rows.stop]) for heading, cells in self.columns],
            marked={(row - rows.start, column) for row, column in self.marked if row in rows},
            ruled={row - rows.start for row in self.ruled if row in rows[1:]},
        )


def workbook_bytes(tables: Iterable[SheetTable]) -> bytes:
    """An xlsx file with a sheet for each table."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:

        @cache
        def style(number_format: str, marked: bool, ruled: bool, wraps: bool) -> Any:
            look = {"num_format": number_format, "top": ruled, "text_wrap": wraps, "valign": "top"}
            return book.add_format(look | ({"font_color": _MARK, "bold": True} if marked else {}))

        heading = book.add_format({"bold": True, "bg_color": "#E4E8EE", "bottom": 1})
        for table in tables:
            sheet = book.add_worksheet(table.name)
            for place, (text, _) in enumerate(table.columns):
                _write_text(sheet, 0, place, text, heading)
                _write_column(sheet, table, place, style)
            _lay_out(sheet, table)
    return content.getvalue()


def _write_column(sheet: Any, table: SheetTable, place: int, style: Any) -> None:
    heading, cells = table.columns[place]
    number_format = table.cost_format if heading == "Cost" else "General"
    distinct = set(cells)
    seconds = any(isinstance(cell, datetime) and cell.second for cell in distinct)
    date_format = "ddd yyyy-mm-dd hh:mm" + ":ss" * seconds
    width = max((_width(cell, number_format, date_format) for cell in distinct), default=0)
    widest = _WIDEST_COLUMN if len(table.columns) > 2 else _WIDEST_NOTICE
    # The filter's button covers about three letters of the heading.
    sheet.set_column(place, place, min(max(width + 2, cell_len(heading) + 4), widest))
    for row, cell in enumerate(cells):
        if cell is None and row not in table.ruled:
            continue
        look = (row, place) in table.marked, row in table.ruled, width + 2 > widest
        if isinstance(cell, datetime) and cell.year < _FIRST_YEAR:
            cell = cell.isoformat(" ")
        if isinstance(cell, datetime):
            sheet.write_datetime(row + 1, place, cell, style(date_format, *look))
        elif cell and isinstance(cell, str):
            _write_text(sheet, row + 1, place, cell, style("@", *look))
        else:
            sheet.write(row + 1, place, cell, style(number_format, *look))


def _write_text(sheet: Any, row: int, place: int, text: str, style: Any) -> None:
    text = "\n".join(map(printable, text.split("\n")))
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would store such a string as markup. In parts it is escaped.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, place, text, style)


def _width(cell: Cell, number_format: str, date_format: str) -> int:
    if isinstance(cell, datetime):
        return len(date_format) + 1
    if cell is None or isinstance(cell, str):
        return cell_len(cell or "") * 11 // 10  # letters are wider than the digits of the unit
    return len(f"{cell:,.10g}" if number_format == "General" else f"{cell:,.0f}{number_format[5:]}")


def _lay_out(sheet: Any, table: SheetTable) -> None:
    rows = len(table.columns[0][1])
    last = len(table.columns) - 1
    sheet.freeze_panes(1, table.frozen)
    sheet.autofilter(0, 0, rows, last)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)
    # XlsxWriter takes even an escaped "&&G" for a picture and drops the header, so the text goes
    # past its check.
    sheet.set_header()
    sheet.header = _header(table.title or table.name)
    sheet.set_footer("&LPrinted &D &T&RPage &P of &N")
    if table.marked and len(table.columns) <= 2:
        sheet.set_tab_color(_MARK)


def _header(title: str) -> str:
    """A header that prints as much of `title` as fits, on the left. In it, & starts a command."""
    header = "&L"
    for letter in printable(title):
        longer = header + letter.replace("&", "&&")
        if len(longer.encode("utf-16-le")) > 2 * _LONGEST_HEADER:
            break
        header = longer
    return header
