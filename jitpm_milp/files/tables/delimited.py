"""Reading CSV and other delimited text, with the encoding and the separator detected."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.limits import MAX_CELLS, MAX_LINES
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.layout import LayoutFinder
from jitpm_milp.files.tables.sheet import Row, Sheet
from jitpm_milp.files.tables.writing import trimmed
from jitpm_milp.problem.errors import InputError

SPACES = " "
WIDE_SPACES = "  "
"""The separators of aligned text: any run of spaces, or one of two or more."""
# Commas and spaces come last, since they also stand inside numbers and names.
_SEPARATORS = ("\t", ";", "|", ",", WIDE_SPACES, SPACES)
_NAMES = {
    "comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|",
    "space": SPACES, "spaces": WIDE_SPACES,
}  # fmt: skip
"""The names that `--separator` takes."""
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)
"""Excel's first line for a separator, as in sep=;."""
_SAMPLE_LETTERS = 100_000
_SAMPLE_ROWS = 120
"""Each separator is tried on this much: the rows in which a header is sought, and some more."""
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
"""A line with its end. `str.splitlines` would also cut at signs that a cell may hold."""
_END = "\0"
"""Marks the end of the text, which `decode` has left without any NUL."""
_WEB_PAGE = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)
"""Some systems export HTML under the ending of a workbook."""


def text_sheet(
    data: bytes,
    encoding: str | None,
    separator: str | None,
    finder: LayoutFinder,
    notify: Notify,
    most_rows: int,
) -> Sheet:
    """The cells of a text file, split at `separator` (a name or a sign).

    By default it is the separator under which `finder` knows most headers.
    """
    if _WEB_PAGE.match(text := decode(data, encoding, notify)):
        raise InputError("this is HTML or XML; open it in a spreadsheet and save it as xlsx or CSV")
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    if separator is not None:
        separator = _named(separator)
    else:
        separator = declared[1] if declared else _detected(text, finder)
    too_large = InputError(f"the table is past the limit of {MAX_CELLS:,} cells")
    if text.count(separator) > MAX_CELLS:
        raise too_large
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise InputError(f"the file is past the limit of {MAX_LINES:,} lines")
    rows = list(islice(_rows(text, separator), most_rows + 1))
    if len(rows) > most_rows:
        raise InputError(f"the table is past the limit of {most_rows:,} rows")
    if len(rows) * max((len(row.cells) for row in rows), default=0) > MAX_CELLS:
        raise too_large
    return Sheet(rows, separator=separator)


def _named(name: str) -> str:
    """The separator that `--separator` names."""
    sign = _NAMES.get(str(name).lower(), str(name))
    if sign != WIDE_SPACES and (len(sign) != 1 or sign.isalnum() or sign in '"\r\n\0'):
        wanted = "comma, semicolon, tab, pipe, space, spaces (two or more) or one sign"
        raise InputError(f"--separator must be {wanted}, not {quoted(name)}")
    return sign


def _detected(text: str, finder: LayoutFinder) -> str:
    samples = {separator: _sample(text, separator) for separator in _SEPARATORS}
    ratings = {separator: _rating(sample, finder) for separator, sample in samples.items()}
    # Padding inside cells, as in 'Job  8,7,20', must not make spaces the separator, unless the
    # best sign leaves two numbers in a needed cell, like '5 14'.
    sign = max(_SEPARATORS[:-2], key=ratings.__getitem__)
    records = finder.needed_cells(samples[sign], finder.best(samples[sign]))
    cells = [str(cell) for record in records for cell in record if not is_date(cell)]
    if ratings[sign][0] > 0 and records and not any(re.search(r"\d\s+\d", c) for c in cells):
        return sign
    return max(ratings, key=ratings.__getitem__)


def _sample(text: str, separator: str) -> Sheet:
    """The first rows, as far as they can be read."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(_rows(text[:_SAMPLE_LETTERS], separator), _SAMPLE_ROWS))
    return Sheet(rows, separator=separator)


def _rating(sample: Sheet, finder: LayoutFinder) -> tuple[float, int]:
    """How well the headers are known; then, in fifths, the share of rows of the commonest width.

    Three fifths count as all, so that titles and notes do not decide between two separators.
    """
    if not (widths := Counter(len(row.cells) for row in sample.rows if len(row.cells) > 1)):
        return -1, 0
    layout = finder.best(sample)
    score = layout.score * (2 if finder.usable(layout) else 1) if layout else 0
    # Cutting at spaces makes headers of the words in any title, so it has to do far better.
    known = score / (2.5 if sample.separator == SPACES else 1)
    return known, min(5 * max(widths.values()) // len(sample.rows), 3)


def _rows(text: str, separator: str) -> Iterator[Row]:
    for number, cells in enumerate(_records(text, separator), 1):
        if any(map(trimmed, cells)):
            yield Row(number, cells)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    # An open quote swallows the rest of the file without a word: the last line shows that.
    lines: Iterator[str] = chain((line[0] for line in _LINE.finditer(text)), [_END])
    if separator == WIDE_SPACES:
        lines = (re.sub(r"\s{2,}|\t", "\t", line.strip()) for line in lines)
        separator = "\t"
    elif separator == SPACES:
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if reader.line_num > line and _swallows_rows(cells, separator):
                raise InputError(f'line {line}: a quote (") opens a cell and is not closed')
            line = reader.line_num + 1
            yield cells
    except (csv.Error, ValueError):
        raise InputError(f'line {line}: a cell is too long; is a quote (") left open?') from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    row_end = re.compile(rf"(?:{re.escape(separator)} *[-\d.]+){{2}}[\r\n]")
    return cells[-1].endswith(_END) or any(row_end.search(cell) for cell in cells)
