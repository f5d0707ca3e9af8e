"""From a file to a `Table`: the sheet, the header, the columns and the rows."""

import re
from collections.abc import Callable, Mapping, Sequence

from jitpm_milp.files.access import FilePath, faults_at, listed, quoted, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.tables.assembly import assemble
from jitpm_milp.files.tables.delimited import text_grid
from jitpm_milp.files.tables.grid import Grid, is_value
from jitpm_milp.files.tables.headers import SURE, Vocabulary
from jitpm_milp.files.tables.layout import Layout, Search
from jitpm_milp.files.tables.numerals import checked_mark
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.workbook import is_workbook, workbook_grids
from jitpm_milp.problem.errors import InputError

Notify = Callable[[str], None]

_WEB_PAGE = re.compile(r"\s*<(\?xml|!doctype|html|table)", re.IGNORECASE)


def read_table(path: FilePath, vocabulary: Vocabulary, **options: object) -> Table:
    """The table in a CSV, TSV, xlsx, xls or ods file; `options` as for `parse_table`."""
    with faults_at(path):
        data = read_bytes(path)
    return parse_table(data, str(path), vocabulary, **options)  # type: ignore[arg-type]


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
    """The table in the bytes of the file `name`.

    `column` gives fields a header, number or letter, or 'none'. With `headless`, a table without
    any header is taken too, and its fields are "1", "2" and so on.
    """
    search, mark = Search(vocabulary, _chosen(column or {}, vocabulary)), checked_mark(decimal_mark)

    def tell(text: str) -> None:
        if notify:
            notify(f"{name}: {text}")

    with faults_at(name):
        if is_workbook(data):
            grids = workbook_grids(data, sheet, most_rows)
        elif sheet is not None:
            raise InputError("--sheet is for workbooks, and this is a text file")
        else:
            grids = [_text(data, encoding, search, tell, most_rows)]
        grid, layout = _pick(grids, search, tell)
    source = f"{name}, sheet {quoted(grid.sheet)}" if len(grids) > 1 or sheet is not None else name
    with faults_at(source):
        bare = headless and not (layout and search.usable(layout))
        layout = (_numbered(grid) if bare else None) or layout
        table = assemble(source, grid, layout, search, tell)
    table.decimal_mark, table.sheets = mark, grids
    return table


def _chosen(column: Mapping[str, str | int], vocabulary: Vocabulary) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for name, place in column.items():
        match = vocabulary.match(str(name))
        if not match or match.level < SURE:
            fields = ", ".join(vocabulary.fields)
            raise InputError(f"--column: {quoted(name)} is none of the fields {fields}")
        if chosen.setdefault(match.field, str(place).strip()) != str(place).strip():
            raise InputError(f"--column {match.field} is given twice")
    return chosen


def _text(data: bytes, encoding: str | None, search: Search, tell: Notify, most_rows: int) -> Grid:
    def known_words(text: str) -> int:
        cells = re.split(r"[,;\t|\r\n]", text)[:60]
        return sum(bool(search.vocabulary.match(cell)) for cell in cells if not cell.isascii())

    text = decode(data, encoding, tell, known_words)
    if _WEB_PAGE.match(text):
        raise InputError("this is HTML or XML; open it in a spreadsheet and save it as xlsx or CSV")
    return text_grid(text, search.rate, most_rows)


def _pick(grids: Sequence[Grid], search: Search, tell: Notify) -> tuple[Grid, Layout | None]:
    found = [(grid, search.best(grid)) for grid in grids if grid.rows]
    if not found:
        raise InputError("there is nothing in it")
    usable = [(grid, layout) for grid, layout in found if layout and search.usable(layout)]
    usable = [pair for pair in usable if not pair[0].hidden] or usable
    if len(usable) > 1:
        names = listed([quoted(grid.sheet) for grid, _ in usable])
        raise InputError(f"the sheets {names} each hold a table; pick one with --sheet")
    if not usable:
        return max(found, key=lambda pair: pair[1].score if pair[1] else 0)
    if others := [quoted(grid.sheet) for grid, _ in found if grid is not usable[0][0]]:
        tell(
            f"read sheet {quoted(usable[0][0].sheet)}, not {listed(others)}; --sheet picks another"
        )
    return usable[0]


def _numbered(grid: Grid) -> Layout | None:
    """Every column under its number, if no row of words stands over the first row of values."""
    index = next((i for i, row in enumerate(grid.rows) if any(map(is_value, row.cells))), None)
    if index is None:
        return None
    columns = [c for c, cell in enumerate(grid.rows[index].cells) if cell != ""]
    if index and len(grid.rows[index - 1].filled()) >= len(columns):
        return None
    return Layout(False, [], index, {str(n): [c] for n, c in enumerate(columns, 1)}, {})
