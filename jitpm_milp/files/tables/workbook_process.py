"""The process that `workbook.py` starts. It imports nothing of ours, so that it starts quickly."""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any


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
    calamine: Any, data: bytes, wanted: object, most_cells: int, most_rows: int
) -> tuple[str, Any]:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    if wanted is not None and not (listed := _pick(listed, str(wanted))):
        return "no such sheet", book.sheet_names
    sheets = []
    for entry in listed:
        sheet = book.get_sheet_by_name(entry.name)
        if sheet.end and (most_cells := most_cells - (sheet.end[0] + 1) * (sheet.end[1] + 1)) < 0:
            return "cells", None
        if len(rows := _rows(sheet)) > most_rows:
            return "rows", entry.name
        sheets.append((entry.name, entry.visible != calamine.SheetVisibleEnum.Visible, rows))
    return "sheets", sheets


def _pick(sheets: list[Any], wanted: str) -> list[Any]:
    named = [s for s in sheets if s.name.strip().casefold() == wanted.strip().casefold()]
    return named[:1] or [s for number, s in enumerate(sheets, 1) if str(number) == wanted]


def _rows(sheet: Any) -> list[tuple[int, list[Any]]]:
    rows = sheet.to_python(skip_empty_area=False)
    # Cells merged down a column say the same of each row.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right:
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


if __name__ == "__main__":
    main()
