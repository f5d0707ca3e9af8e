"""What a worksheet holds that calamine does not pass on, read from the file itself.

calamine gives a formula without a stored value as an empty cell, wraps a negative time round the
clock, turns a time past 24 hours into a date, tells nothing of hidden rows or currencies, and knows
no merged cells in ods. xlrd has all that for xls. openpyxl has most of it for xlsx, but takes
longer than all the rest of reading a table, so the XML of xlsx and ods is scanned here.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, time
from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element, fromstring, iterparse

from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.tables.numerals import currency_in
from jitpm_milp.files.tables.sheet import NOT_CALCULATED, column_index, is_error

Position = tuple[int, int]
"""A row and a column, both from 0."""
Times = Mapping[Position, time | date]
"""The cells that may be lengths of time, as calamine gives them."""

_SAMPLE_ROWS = 200
"""A column has one currency, so its first rows show it."""
_XLSX_NEEDS_SCAN = (rb"""hidden=["'][1t]""", rb"f>\s*<(?:/|(?:\w+:)?v ?/>|(?:\w+:)?v></)")
"""A hidden row, or a formula without a value. Apart, since a fixed start is found far faster."""
_ODS_NEEDS_SCAN = rb'rows-spanned="(?!1")|visibility=|formula=|currency='
"""Without any of these, an ods file has nothing to add."""


@dataclass
class Markup:
    """The additions to one worksheet.

    `errors` has the text of the faulty cells that calamine leaves empty, and `days` the stored
    number of each of the `Times`. `merged` has the first and last position of each merged range.
    The other fields are those of `Sheet`.
    """

    errors: dict[Position, str] = field(default_factory=dict)
    days: dict[Position, float] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    currencies: dict[int, str] = field(default_factory=dict)


MarkupReader = Callable[[str, Times], Markup]
"""Gives the `Markup` of the sheet with this name."""


def markup_reader(data: bytes) -> MarkupReader:
    """The reader for the workbook in `data`. That of an xlsb file finds no sheet, and raises."""
    if not data.startswith(b"PK"):
        return _xls_reader(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "content.xml" in parts:
        sheets = _ods_markup(archive.read(parts["content.xml"]))
        return lambda name, _: sheets[name]
    return partial(
        _xlsx_markup, lambda path: archive.read(parts[path]) if path in parts else b"<a/>"
    )


def _xlsx_markup(read: Callable[[str], bytes], name: str, times: Times) -> Markup:
    def elements(part: str, query: str) -> list[dict[str, str]]:
        return [*map(_attributes, fromstring(read(f"xl/{part}")).findall(query))]

    links = {e["name"]: e["id"] for e in elements("workbook.xml", "{*}sheets/*")}
    targets = {e["Id"]: e["Target"] for e in elements("_rels/workbook.xml.rels", "*")}
    codes = {e["numFmtId"]: e.get("formatCode") for e in elements("styles.xml", "{*}numFmts/*")}
    styles = enumerate(elements("styles.xml", "{*}cellXfs/*"))
    currencies = {str(style): _currency(codes.get(e.get("numFmtId", ""))) for style, e in styles}
    target = targets[links[name]].lower()
    xml = read(posixpath.normpath("xl/" + target.lstrip("/").removeprefix("xl/")))
    has_lengths = times and (b"v>-" in xml or any(isinstance(t, date) for t in times.values()))
    scans_all = has_lengths or any(re.search(pattern, xml) for pattern in _XLSX_NEEDS_SCAN)
    markup = Markup()
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if not element.tag.endswith(("row", "col")):
            continue
        namespace = element.tag[:-3]
        is_hidden = element.get("hidden") in ("1", "true")
        if element.tag.endswith("col"):
            columns = range(int(element.get("min", 1)), int(element.get("max", 0)) + 1)
            markup.hidden_columns.update(columns if is_hidden else ())
            continue
        row = int(element.get("r", row + 2)) - 1
        if is_hidden:
            markup.hidden_rows.add(row + 1)
        column = -1
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index(letters) if letters else column + 1
            if row < _SAMPLE_ROWS and (sign := currencies.get(cell.get("s", ""))):
                markup.currencies[column] = sign
            if cell.get("t", "n") in ("n", "e"):
                value = cell.findtext(namespace + "v", "").strip()
                if not value and cell.find(namespace + "f") is not None:
                    markup.errors[row, column] = NOT_CALCULATED
                elif (row, column) in times:
                    markup.days[row, column] = float(value)
        if row > _SAMPLE_ROWS and not scans_all:
            break
        element.clear()
    return markup


def _ods_markup(xml: bytes) -> Mapping[str, Markup]:
    sheets = defaultdict[str, Markup](Markup)
    markup = Markup()
    rows = columns = range(0)
    for _, element in iterparse(io.BytesIO(xml)) if re.search(_ODS_NEEDS_SCAN, xml) else ():
        if not element.tag.endswith(("}table", "}table-column", "}table-row")):
            continue
        own = _attributes(element)
        is_hidden = own.get("visibility") in ("collapse", "filter")
        if element.tag.endswith("table"):
            sheets[own.get("name", "")] = markup
            markup = Markup()
            rows = columns = range(0)
        elif element.tag.endswith("column"):
            columns = _following(columns, own.get("number-columns-repeated"))
            markup.hidden_columns.update(c + 1 for c in columns if is_hidden)
        else:
            rows = _following(rows, own.get("number-rows-repeated"))
            markup.hidden_rows.update(r + 1 for r in (rows if is_hidden else ()))
            _add_ods_cells(markup, element, rows.start)
        element.clear()
    return sheets


def _add_ods_cells(markup: Markup, cells: Element, row: int) -> None:
    columns = range(0)
    for cell in cells:
        own = _attributes(cell)
        columns = _following(columns, own.get("number-columns-repeated"))
        height = int(own.get("number-rows-spanned", 1))
        if height > 1 and own.get("number-columns-spanned", "1") == "1":
            markup.merged += [((row, c), (row + height - 1, c)) for c in columns]
        # Only the cell's own paragraphs: those of a comment lie one level deeper.
        text = "".join(part for p in cell.iterfind("{*}p") for part in p.itertext()).strip()
        if "currency" in own:
            markup.currencies |= dict.fromkeys(columns, currency_in(text) or own["currency"])
        if "formula" in own and is_error(text):  # it may be stored as 0
            markup.errors |= {(row, column): text for column in columns}


def _following(last: range, repeats: str | None) -> range:
    """The rows or columns of the element after `last`, up to the size of a spreadsheet."""
    return range(last.stop, min(last.stop + int(repeats or 1), MAX_ROWS))


def _attributes(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}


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
    codes = {key: style.format_str for key, style in book.format_map.items()}
    currencies = [_currency(codes.get(style.format_key)) for style in book.xf_list]

    def markup(name: str, times: Times) -> Markup:
        sheet = book.sheet_by_name(name)
        return Markup(
            days={position: sheet.cell_value(*position) for position in times},
            hidden_rows={r + 1 for r, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={c + 1 for c, column in sheet.colinfo_map.items() if column.hidden},
            currencies={
                column: sign
                for row in islice(sheet.get_rows(), _SAMPLE_ROWS)
                for column, cell in enumerate(row)
                if cell.value != "" and (sign := currencies[cell.xf_index])
            },
        )

    return markup


def _currency(code: str | None) -> str | None:
    """The currency in a number format like '#,##0.00 [$€-407]'; '[$-409]' is only a language."""
    return currency_in(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", code or ""))
