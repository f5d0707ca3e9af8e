"""The process that `workbook.py` starts. It reads the cells with calamine, and mends them."""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import python_calamine as calamine

from jitpm_milp.files.access import quoted
from jitpm_milp.files.limits import MAX_CELLS, MAX_WORKBOOK_MEMORY
from jitpm_milp.files.tables.headers import sheet_fits
from jitpm_milp.files.tables.markup import Markup, Times, markup_reader
from jitpm_milp.files.tables.sheet import DAY_ZERO, FIRST_TRUE_YEAR, Sheet, is_error, rows_of
from jitpm_milp.files.tables.workbook import DAMAGED, TOO_LARGE
from jitpm_milp.problem.errors import InputError


def main() -> None:
    """Answer the arguments of `_sheets` on standard input with its items, or an `InputError`."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_WORKBOOK_MEMORY, MAX_WORKBOOK_MEMORY))
    try:
        answer: object = list(_sheets(*pickle.load(sys.stdin.buffer)))
    except InputError as error:
        answer = error
    except calamine.PasswordError:
        answer = InputError("the workbook has a password; save a copy without one")
    except BaseException as error:  # a panic in Rust is no Exception
        too_large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        answer = InputError(TOO_LARGE if too_large else DAMAGED)
    pickle.dump(answer, sys.stdout.buffer)


def _sheets(
    data: bytes, wanted: str | int | None, side_sheets: str | None, most_rows: int
) -> Iterator[tuple[Sheet, bool]]:
    """The sheets for `workbook_sheets`, each with whether its `Markup` could be read."""
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    entries = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    if wanted is not None:
        picked = [s for s in entries if s.name.strip().casefold() == str(wanted).strip().casefold()]
        picked += [s for number, s in enumerate(entries, 1) if str(number) == str(wanted)]
        if not picked:
            names = ", ".join(map(quoted, book.sheet_names[:20]))
            raise InputError(f"--sheet {quoted(wanted)} is none of its sheets: {names}")
        others = [s for s in entries if s is not picked[0] and sheet_fits(side_sheets, s.name)]
        entries = [picked[0], *others]
    read_markup = None
    with suppress(Exception):  # the cells are still of use, with a warning
        read_markup = markup_reader(data)
    cells = 0
    for entry in entries:
        try:
            sheet = book.get_sheet_by_name(entry.name, load_merged_cells=True)
            merged = sheet.merged_cell_ranges
        except calamine.MergedCellsNotSupported:  # in an ods file, whose markup has them
            sheet = book.get_sheet_by_name(entry.name, load_merged_cells=False)
            merged = []
        if sheet.end and (cells := cells + (sheet.end[0] + 1) * (sheet.end[1] + 1)) > MAX_CELLS:
            raise InputError(TOO_LARGE)
        grid, times = _grid(sheet)
        found = None
        with suppress(Exception):
            found = read_markup and read_markup(entry.name, times)
        markup = found or Markup()
        markup.merged += merged
        _mend(grid, times if found else {}, markup)
        rows = rows_of((n, row) for n, row in enumerate(grid, 1) if row.count("") < len(row))
        if len(rows) > most_rows:
            raise InputError(f"sheet {quoted(entry.name)} is past the limit of {most_rows:,} rows")
        whole = Sheet(
            rows,
            entry.name,
            hidden=entry.visible != calamine.SheetVisibleEnum.Visible,
            hidden_rows=markup.hidden_rows,
            hidden_columns=markup.hidden_columns,
            currencies=markup.currencies,
        )
        yield whole, bool(found)


def _grid(sheet: calamine.CalamineSheet) -> tuple[list[list[Any]], Times]:
    """All the cells from A1 on, with errors as text, and those that may be lengths of time."""
    grid: list[list[Any]] = sheet.to_python(skip_empty_area=False, preserve_errors=True)
    times = {}
    for y, row in enumerate(grid):
        for x, cell in enumerate(row):
            if type(cell) is calamine.CellError:
                row[x] = cell.value if is_error(cell.value) else "#VALUE!"
            elif isinstance(cell, time) or (isinstance(cell, date) and cell.year < FIRST_TRUE_YEAR):
                times[y, x] = cell
    return grid, times


def _mend(grid: list[list[Any]], times: Times, markup: Markup) -> None:
    """Give the `times` their lengths, enter the errors, and fill the merged cells."""
    for (y, x), cell in times.items():
        if not 0 <= (days := markup.days.get((y, x), 0)) < 1:
            grid[y][x] = timedelta(days=days)
        elif isinstance(cell, date):  # ods stores such a length as a date
            grid[y][x] = datetime.fromisoformat(cell.isoformat()) - DAY_ZERO
    for (y, x), error in markup.errors.items():
        grid += [[] for _ in range(y + 1 - len(grid))]
        grid[y] += [""] * (x + 1 - len(grid[y]))
        grid[y][x] = error
    # Cells merged down a column say the same of each row.
    for (top, left), (bottom, right) in markup.merged:
        for row in grid[top + 1 : bottom + 1] if left == right else ():
            row[left : left + 1] = grid[top][left : left + 1]
