"""What a worksheet holds that calamine does not pass on, read from the file itself.

calamine gives an error like #REF! as an empty cell, wraps a negative time round the clock, turns a
time past 24 hours into a date, tells nothing of hidden rows or currencies, and knows no merged
cells in ods. There is one function here for each format. Rows and columns count from 0.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from jitpm_milp.files.tables.numerals import currency_in
from jitpm_milp.files.tables.sheet import NOT_CALCULATED, column_index, is_error

Position = tuple[int, int]

_SAMPLE_BYTES, _SAMPLE_ROWS, _MOST_COLUMNS = 200_000, 200, 16_384
_XLSX_NEEDS_SCAN = (  # apart, since a pattern with a fixed start is searched far faster
    rb"""hidden=["'][1t]""",
    rb"""t=["']e["']""",
    rb"f>\s*<(?:/|(?:\w+:)?v ?/>|(?:\w+:)?v></)",
)
_ODS_NEEDS_SCAN = re.compile(rb'rows-spanned="(?!1")|visibility=|formula=|currency=')


@dataclass
class Markup:
    """The additions to one worksheet.

    `errors` has the text of each cell that holds an error, and `days` the stored number of each
    time that was asked for. `merged` has the first and last position of each merged range, and
    `currencies` the currency in which a column is formatted.
    """

    errors: dict[Position, str] = field(default_factory=dict)
    days: dict[Position, float] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    currencies: dict[int, str] = field(default_factory=dict)


MarkupReader = Callable[[str, Collection[Position], bool], Markup]
"""From a sheet's name, the positions of its times, and whether one of those is past 24 hours."""


def markup_reader(data: bytes) -> MarkupReader | None:
    """The reader for the workbook in `data`, or None for xlsb, whose markup is not read."""
    if not data.startswith(b"PK"):
        return _xls_reader(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        sheets = _ods_sheets(archive.read(parts["content.xml"]))
        return lambda name, *_: sheets.get(name, Markup())
    if "xl/workbook.xml" in parts:
        return _xlsx_reader(lambda path: archive.read(parts[path]) if path in parts else b"<a/>")
    return None


def _xlsx_reader(read: Callable[[str], bytes]) -> MarkupReader:
    def elements(path: str, query: str) -> list[dict[str, str]]:
        found = ElementTree.fromstring(read(path)).findall(query)
        return [{key.rpartition("}")[2]: value for key, value in e.items()} for e in found]

    targets = {e["Id"]: e["Target"] for e in elements("xl/_rels/workbook.xml.rels", "*")}
    links = {e["name"]: e["id"] for e in elements("xl/workbook.xml", "{*}sheets/*")}
    formats = elements("xl/styles.xml", "{*}numFmts/*")
    signs = {e.get("numFmtId"): _format_currency(e.get("formatCode", "")) for e in formats}
    styles = [signs.get(e.get("numFmtId")) for e in elements("xl/styles.xml", "{*}cellXfs/*")]
    currencies = {str(style): sign for style, sign in enumerate(styles) if sign}

    def markup(name: str, times: Collection[Position], has_long_time: bool) -> Markup:
        target = targets[links[name]].lower()
        path = target.lstrip("/") if target.startswith(("/", "xl/")) else f"xl/{target}"
        xml, scan = read(posixpath.normpath(path)), _XlsxScan(times, currencies)
        whole = has_long_time or (times and b"v>-" in xml)
        whole = whole or any(re.search(pattern, xml) for pattern in _XLSX_NEEDS_SCAN)
        _parse(xml if whole else xml[:_SAMPLE_BYTES], scan)
        return scan.markup

    return markup


class _XlsxScan:
    """Collects the `Markup` of a worksheet from the events of its XML."""

    def __init__(self, times: Collection[Position], currencies: dict[str, str]) -> None:
        self.markup, self.times, self.currencies = Markup(), times, currencies
        self.row = self.column = -1
        self.kind, self.value, self.has_formula = "", "", False
        self.text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = column_index(letters) if letters else self.column + 1
            self.kind, self.value, self.has_formula = attributes.get("t", "n"), "", False
            if self.row < _SAMPLE_ROWS and (sign := self.currencies.get(attributes.get("s", ""))):
                self.markup.currencies[self.column] = sign
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.markup.hidden_rows.append(range(self.row, self.row + 1))
        elif tag == "col" and attributes.get("hidden") in ("1", "true"):
            columns = range(int(attributes["min"]) - 1, int(attributes["max"]))
            self.markup.hidden_columns.append(columns)

    def end(self, tag: str) -> None:
        if tag == "v":
            self.value = "".join(self.text).strip()
        elif tag == "c":
            position = self.row, self.column
            if self.kind == "e":
                self.markup.errors[position] = self.value if is_error(self.value) else "#VALUE!"
            elif self.kind == "n" and self.has_formula and not self.value:
                self.markup.errors[position] = NOT_CALCULATED
            elif self.kind == "n" and position in self.times:
                self.markup.days[position] = float(self.value)


def _ods_sheets(xml: bytes) -> dict[str, Markup]:
    scan = _OdsScan()
    if _ODS_NEEDS_SCAN.search(xml):
        _parse(xml, scan)
    return scan.sheets


class _OdsScan:
    """Collects the `Markup` of each sheet from the events of content.xml."""

    def __init__(self) -> None:
        self.sheets: dict[str, Markup] = {}
        self.markup, self.rows, self.columns = Markup(), range(0), range(0)
        self.cell: dict[str, str] = {}
        self.text: list[str] = []

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        attributes = {key.rpartition(":")[2]: value for key, value in prefixed.items()}
        hidden = attributes.get("visibility") in ("collapse", "filter")
        if tag == "table":
            self.markup = self.sheets[attributes.get("name", "")] = Markup()
            self.rows = self.columns = range(0)
        elif tag == "table-row":
            self.rows = _next_range(self.rows, attributes.get("number-rows-repeated"))
            self.columns = range(0)
            self.markup.hidden_rows += [self.rows] * hidden
        elif tag in ("table-column", "table-cell", "covered-table-cell"):
            self.columns = _next_range(self.columns, attributes.get("number-columns-repeated"))
            self.markup.hidden_columns += [self.columns] * hidden
            self.cell = attributes
            self.text.clear()

    def end(self, tag: str) -> None:
        if tag != "table-cell":
            return
        cell, top, text = self.cell, self.rows.start, "".join(self.text).strip()
        columns = self.columns[:_MOST_COLUMNS]
        height = int(cell.get("number-rows-spanned", 1))
        if height > 1 and cell.get("number-columns-spanned", "1") == "1":
            self.markup.merged += [((top, c), (top + height - 1, c)) for c in columns]
        if "currency" in cell:
            sign = currency_in(text) or cell["currency"]
            self.markup.currencies |= dict.fromkeys(columns, sign)
        if "formula" in cell and is_error(text):
            self.markup.errors |= {(top, column): text for column in columns}


def _next_range(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + int(repeats or 1))


def _parse(xml: bytes, scan: _XlsxScan | _OdsScan) -> None:
    """Send the elements of `xml`, which may be cut short, to `scan`, without their prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text, parser.CharacterDataHandler = True, scan.text.append
    parser.StartElementHandler = lambda tag, found: scan.start(tag.rpartition(":")[2], found)
    parser.EndElementHandler = lambda tag: scan.end(tag.rpartition(":")[2])
    parser.Parse(xml, False)


def _xls_reader(data: bytes) -> MarkupReader:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )

    def currency(cell: Any) -> str | None:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _format_currency((style and style.format_str) or "")

    def markup(name: str, times: Collection[Position], _: bool) -> Markup:
        sheet, found = book.sheet_by_name(name), Markup()
        found.hidden_rows = [range(r, r + 1) for r, row in sheet.rowinfo_map.items() if row.hidden]
        found.hidden_columns = [range(c, c + 1) for c, i in sheet.colinfo_map.items() if i.hidden]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#N/A")
                elif (row, column) in times:
                    found.days[row, column] = cell.value
                elif row < _SAMPLE_ROWS and cell.value != "" and (sign := currency(cell)):
                    found.currencies[column] = sign
        return found

    return markup


def _format_currency(code: str) -> str | None:
    """The currency in a number format like '#,##0.00 [$€-407]'; '[$-409]' is only a language."""
    return currency_in(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", code))
