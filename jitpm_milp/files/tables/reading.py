"""From the bytes of a file to a `Table`.

Each file format gives a list of `Sheet`s. From there on all formats are alike:
`LayoutFinder` finds the header in each sheet, one sheet is picked, and `assemble` builds the table.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import Notify, faults_at, listed, notices_at, quoted
from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.tables.assembly import assemble
from jitpm_milp.files.tables.delimited import text_sheet
from jitpm_milp.files.tables.frames import frame_sheet, is_frame
from jitpm_milp.files.tables.headers import SURE, Vocabulary, key_of, phrase_of, sheet_fits
from jitpm_milp.files.tables.layout import Layout, LayoutFinder
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.sheet import Sheet, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.workbook import is_workbook, workbook_sheets
from jitpm_milp.problem.errors import InputError

_LEGEND = re.compile(
    r"legende?|leyenda|legenda|key|glossary|(data )?dictionary|read ?me|help|instructions?|field|"
    r"field name|column|column name|feld|spalte|champ|campo|meaning|explanation|definition|"
    r"bedeutung|erklarung|examples?|beispiel|exemple|ejemplo"
)
"""Names and titles of a sheet that explains the columns."""


def parse_table(
    data: Any,
    name: str,
    vocabulary: Vocabulary,
    *,
    column: Mapping[str, str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    separator: str | None = None,
    transposed: bool | None = None,
    notify: Notify | None = None,
    headless: bool = False,
    most_rows: int = MAX_ROWS,
    tell_doubts: bool = True,
    side_sheets: str | None = None,
    vocabulary_for: Callable[[Sequence[Sheet]], Vocabulary] | None = None,
) -> Table:
    """The table with the fields of `vocabulary` in `data`: the bytes of a file, or a DataFrame.

    `column` gives fields a header, number or letter, or 'none'. With `headless`, a table without
    any header is taken too, and its fields are "1", "2" and so on. `transposed` says that records
    run along the columns. Without `tell_doubts` the caller gives the notices of `Table.doubts`.
    Sheets whose name fits the pattern `side_sheets` are read too, whatever `sheet` picks.
    `vocabulary_for` may ask for fewer fields, once it has seen the sheets.
    The other options are those of `read_instance`, and `name` stands in front of each message.
    """
    finder = LayoutFinder(vocabulary, _chosen(column or {}, vocabulary), transposed)
    mark = checked_mark(decimal_mark)
    notify = notices_at(name, notify)
    with faults_at(name):
        if is_frame(data):
            _refuse("a DataFrame", sheet=sheet, separator=separator)
            sheets = [frame_sheet(data, most_rows)]
        elif is_workbook(data):
            _refuse("a workbook", separator=separator)
            sheets = workbook_sheets(data, sheet, most_rows, notify, side_sheets)
        else:
            _refuse("a text file", sheet=sheet)
            sheets = [text_sheet(data, encoding, separator, finder, notify, most_rows)]
        if vocabulary_for:
            finder = replace(finder, vocabulary=vocabulary_for(sheets))
        picked, layout = _pick(sheets if sheet is None else sheets[:1], finder, notify, side_sheets)
    named = len(sheets) > 1 or sheet is not None
    with faults_at(source := f"{name}, sheet {quoted(picked.name)}" if named else name):
        if headless and not finder.usable(layout):
            layout = _numbered(picked) or layout
        table = assemble(source, picked, layout, finder, notify)
    table.decimal_mark = mark
    table.sheets = sheets
    for doubt in table.doubts().values() if tell_doubts else ():
        notify(doubt)
    return table


def _refuse(kind: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None:
            wanted = "workbooks" if option == "sheet" else "text files"
            raise InputError(f"--{option} is for {wanted}, and this is {kind}")


def _chosen(column: Mapping[str, str | int], vocabulary: Vocabulary) -> dict[str, str]:
    """The user's choice of columns, under the fields' own names."""
    chosen: dict[str, str] = {}
    spellings = {key_of(s): f for f in vocabulary.optional for s in (f, _short(f))}
    for name, place in column.items():
        if not (field := spellings.get(key_of(str(name))) or vocabulary.field_of(str(name), SURE)):
            fields = ", ".join([*vocabulary.fields, *vocabulary.optional])
            raise InputError(f"--column: {quoted(name)} is none of the fields {fields}")
        if chosen.setdefault(field, str(place).strip()) != str(place).strip():
            raise InputError(f"--column {field} is given twice")
    return chosen


def _short(field: str) -> str:
    """'release' for release_date, 'setup' for setup_time and 'unit' for time_unit."""
    return field if field == "due_time" else re.sub(r"_date$|_time$|^time_", "", field)


def _pick(
    sheets: Sequence[Sheet], finder: LayoutFinder, notify: Notify, side_sheets: str | None
) -> tuple[Sheet, Layout | None]:
    """The only sheet with a usable table, or else the one that comes closest, and its layout."""
    found = [(sheet, finder.best(sheet)) for sheet in sheets if sheet.rows]
    main = [(sheet, layout) for sheet, layout in found if not sheet_fits(side_sheets, sheet.name)]
    if any(finder.usable(layout) for _, layout in main):
        found = main
    if not found:
        raise InputError("there is nothing in it")
    ranks = [_rank(sheet, layout, finder) for sheet, layout in found]
    usable = [pair for pair, rank in zip(found, ranks, strict=True) if all(rank[:2])]
    usable = [pair for pair in usable if not pair[0].hidden] or usable
    if len(usable) > 1:
        names = listed([quoted(sheet.name) for sheet, _ in usable])
        raise InputError(f"the sheets {names} each hold a table; pick one with --sheet")
    picked, layout = usable[0] if usable else found[ranks.index(max(ranks))]
    if others := [quoted(sheet.name) for sheet, _ in found if sheet is not picked]:
        notify(f"read sheet {quoted(picked.name)}, not {listed(others)}; --sheet picks another")
    return picked, layout


def _rank(sheet: Sheet, layout: Layout | None, finder: LayoutFinder) -> tuple[int, ...]:
    """How much a sheet is like the table that is wanted. It is one if the first two items hold.

    A legend lists the same headers down a column, with words or examples beside them.
    """
    records = finder.needed_cells(sheet, layout)
    titles = [str(sheet.name), *(text for row in sheet.rows[:2] for text in row.filled()[:6])]
    explains = any(_LEGEND.fullmatch(phrase_of(title)) for title in titles)
    across = layout and layout.transposed and finder.usable(layout)
    is_legend = across and len(records) < (3 if explains else 1)
    numeric_rows = sum(sum(map(is_value, row.cells[:50])) > 1 for row in sheet.rows[:100])
    score = layout.score if layout else 0
    return not is_legend, bool(records), not sheet.hidden, numeric_rows > 0, score, numeric_rows


def _numbered(sheet: Sheet) -> Layout | None:
    """Every column under its number, if no row of words stands over the first row of values."""
    index = next((i for i, row in enumerate(sheet.rows) if any(map(is_value, row.cells))), None)
    if index is None:
        return None
    columns = [c for c, cell in enumerate(sheet.rows[index].cells) if cell != ""]
    if index and len(sheet.rows[index - 1].filled()) >= len(columns):
        return None
    return Layout(False, [], index, {str(n): [c] for n, c in enumerate(columns, 1)}, {})
