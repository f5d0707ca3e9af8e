"""The process that `workbook.py` starts. It reads the cells with calamine, and mends them."""

import io
import pickle
import re
import sys
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

_ODS_DAY_ZERO = datetime(1899, 12, 30)


def main() -> None:
    sys.path[:], memory, question = pickle.load(sys.stdin.buffer)
    import python_calamine as calamine

    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        answer = _answer(calamine, *question)
    except calamine.PasswordError:
        answer = "password", None
    except BaseException as error:  # a panic in Rust is no Exception
        too_large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        answer = "cells" if too_large else "damaged", None
    pickle.dump(answer, sys.stdout.buffer)


def _answer(
    calamine: Any, data: bytes, wanted: object, beside: str | None, most_cells: int, most_rows: int
) -> tuple[str, Any]:
    from jitpm_milp.files.tables.markup import markup_reader

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    if wanted is not None:
        from jitpm_milp.files.tables.headers import sheet_key

        if not (picked := _pick(listed, str(wanted))):
            return "no such sheet", book.sheet_names
        others = (s for s in listed if beside and re.fullmatch(beside, sheet_key(s.name)))
        listed = picked + [s for s in others if s.name != picked[0].name]
    sheets, read_markup = [], None
    with suppress(Exception):  # the cells are still of use; `workbook.py` warns
        read_markup = markup_reader(data)
    for entry in listed:
        try:
            sheet = book.get_sheet_by_name(entry.name, load_merged_cells=True)
            merged = sheet.merged_cell_ranges
        except calamine.MergedCellsNotSupported:  # in an ods file, whose markup has them
            sheet, merged = book.get_sheet_by_name(entry.name, load_merged_cells=False), []
        if sheet.end and (most_cells := most_cells - (sheet.end[0] + 1) * (sheet.end[1] + 1)) < 0:
            return "cells", None
        rows, markup = _mended(sheet, merged, read_markup)
        if len(rows) > most_rows:
            return "rows", entry.name
        sheets.append(
            (entry.name, entry.visible != calamine.SheetVisibleEnum.Visible, rows, markup)
        )
    return "sheets", sheets


def _pick(sheets: list[Any], wanted: str) -> list[Any]:
    named = [s for s in sheets if s.name.strip().casefold() == wanted.strip().casefold()]
    return named[:1] or [s for number, s in enumerate(sheets, 1) if str(number) == wanted]


def _mended(
    sheet: Any, merged: list[Any], read_markup: Any
) -> tuple[list[tuple[int, list[Any]]], Any]:
    """The numbered rows that are not empty, and the sheet's `Markup` if that could be read."""
    rows = sheet.to_python(skip_empty_area=False)
    markup: Any = None
    # A length of time in a cell formatted as h:mm comes as a time of day, or a date before 1910.
    times = {
        (y, x): cell
        for y, row in enumerate(rows)
        for x, cell in enumerate(row)
        if isinstance(cell, time) or (isinstance(cell, date) and cell.year < 1910)
    }
    with suppress(Exception):
        markup = read_markup(sheet.name, times, any(isinstance(c, date) for c in times.values()))
    for (y, x), cell in times.items() if markup else ():
        if not 0 <= (days := markup.days.get((y, x), 0)) < 1:
            rows[y][x] = timedelta(days=days)
        elif isinstance(cell, date):
            rows[y][x] = datetime.fromisoformat(cell.isoformat()) - _ODS_DAY_ZERO
    for (y, x), error in markup.errors.items() if markup else ():
        rows += [[] for _ in range(y + 1 - len(rows))]
        rows[y] += [""] * (x + 1 - len(rows[y]))
        rows[y][x] = error
    # Cells merged down a column say the same of each row.
    for (top, left), (bottom, right) in merged or (markup.merged if markup else []):
        for row in rows[top + 1 : bottom + 1] if left == right else ():
            row[left : left + 1] = rows[top][left : left + 1]
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)], markup


if __name__ == "__main__":
    main()
