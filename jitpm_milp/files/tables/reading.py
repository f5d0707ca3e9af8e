"""From the bytes of a file to a `Table`.

Each file format gives a list of `Sheet`s. From there on all formats are alike:
`LayoutFinder` finds the header in each sheet, one sheet is picked, and `assemble` builds the table.
"""

from collections.abc import Mapping, Sequence

from jitpm_milp.files.access import Notify, faults_at, listed, notices_at, quoted
from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.tables.assembly import assemble
from jitpm_milp.files.tables.delimited import text_sheet
from jitpm_milp.files.tables.headers import SURE, Vocabulary
from jitpm_milp.files.tables.layout import Layout, LayoutFinder
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.sheet import Sheet, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.workbook import is_workbook, workbook_sheets
from jitpm_milp.problem.errors import InputError


def parse_table(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    *,
    column: Mapping[str, str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    notify: Notify | None = None,
    headless: bool = False,
    most_rows: int = MAX_ROWS,
) -> Table:
    """The table with the fields of `vocabulary` in `data`, the content of the file `name`.

    `column` gives fields a header, number or letter, or 'none'. With `headless`, a table without
    any header is taken too, and its fields are "1", "2" and so on. The other options are those
    of `read_instance`.
    """
    finder = LayoutFinder(vocabulary, _chosen(column or {}, vocabulary))
    mark, notify = checked_mark(decimal_mark), notices_at(name, notify)
    with faults_at(name):
        if is_workbook(data):
            sheets = workbook_sheets(data, sheet, most_rows)
        elif sheet is not None:
            raise InputError("--sheet is for workbooks, and this is a text file")
        else:
            sheets = [text_sheet(data, encoding, finder, notify, most_rows)]
        picked, layout = _pick(sheets, finder, notify)
    named = len(sheets) > 1 or sheet is not None
    with faults_at(source := f"{name}, sheet {quoted(picked.name)}" if named else name):
        if headless and not (layout and finder.usable(layout)):
            layout = _numbered(picked) or layout
        table = assemble(source, picked, layout, finder, notify)
    table.decimal_mark, table.sheets = mark, sheets
    return table


def _chosen(column: Mapping[str, str | int], vocabulary: Vocabulary) -> dict[str, str]:
    """The user's choice of columns, under the fields' own names."""
    chosen: dict[str, str] = {}
    for name, place in column.items():
        match = vocabulary.match(str(name))
        if not match or match.level < SURE:
            fields = ", ".join(vocabulary.fields)
            raise InputError(f"--column: {quoted(name)} is none of the fields {fields}")
        if chosen.setdefault(match.field, str(place).strip()) != str(place).strip():
            raise InputError(f"--column {match.field} is given twice")
    return chosen


def _pick(
    sheets: Sequence[Sheet], finder: LayoutFinder, notify: Notify
) -> tuple[Sheet, Layout | None]:
    """The only sheet with a usable table, or else the one that comes closest, and its layout."""
    found = [(sheet, finder.best(sheet)) for sheet in sheets if sheet.rows]
    if not found:
        raise InputError("there is nothing in it")
    usable = [(sheet, layout) for sheet, layout in found if layout and finder.usable(layout)]
    usable = [pair for pair in usable if not pair[0].hidden] or usable
    names = listed([quoted(sheet.name) for sheet, _ in usable])
    if len(usable) > 1:
        raise InputError(f"the sheets {names} each hold a table; pick one with --sheet")
    if not usable:
        return max(found, key=lambda pair: pair[1].score if pair[1] else 0)
    if others := [quoted(sheet.name) for sheet, _ in found if sheet is not usable[0][0]]:
        notify(f"read sheet {names}, not {listed(others)}; --sheet picks another")
    return usable[0]


def _numbered(sheet: Sheet) -> Layout | None:
    """Every column under its number, if no row of words stands over the first row of values."""
    index = next((i for i, row in enumerate(sheet.rows) if any(map(is_value, row.cells))), None)
    if index is None:
        return None
    columns = [c for c, cell in enumerate(sheet.rows[index].cells) if cell != ""]
    if index and len(sheet.rows[index - 1].filled()) >= len(columns):
        return None
    return Layout(False, [], index, {str(n): [c] for n, c in enumerate(columns, 1)}, {})
