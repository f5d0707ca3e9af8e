"""The sheets of an xlsx, xlsb, xls or ods file.

A few kilobytes of workbook can ask its reader for terabytes, and a reader in Rust answers that by
ending the process. So it runs in a process of its own, with limits on memory and time.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from jitpm_milp.files import limits
from jitpm_milp.files.access import Notify, quoted
from jitpm_milp.files.tables.sheet import Cell, Sheet, rows_of
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGED = "the workbook cannot be read: it is damaged, or no xlsx, xls or ods file"
_TOO_LARGE = (
    f"the workbook is damaged, or past the limit of {limits.MAX_CELLS:,} cells; "
    "delete stray cells far below or to the right of the table"
)
_NO_MARKUP = (
    "hidden rows, errors like #REF! and negative times cannot be seen in this workbook; "
    "if it has any, save it as xlsx"
)


def is_workbook(data: bytes) -> bool:
    """Whether `data` is a workbook. The content tells, since the ending is often wrong."""
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(
    data: bytes,
    sheet: str | int | None,
    most_rows: int,
    notify: Notify,
    side_sheets: str | None = None,
) -> list[Sheet]:
    """Every sheet, or the one with this name or number (from 1). Formulas give stored values.

    A sheet that is picked is followed by those whose `sheet_key` fits the pattern `side_sheets`.
    """
    if data.startswith(_ZIP):
        _check_archive(data)
    outcome, content = _read_in_process((data, sheet, side_sheets, limits.MAX_CELLS, most_rows))
    if outcome == "sheets":
        if any(markup is None for *_, markup in content):
            notify(warning(_NO_MARKUP))
        return [_sheet(*entry) for entry in content]
    if outcome == "no such sheet":
        names = ", ".join(map(quoted, content[:20]))
        raise InputError(f"--sheet {quoted(sheet)} is none of its sheets: {names}")
    faults = {
        "password": "the workbook has a password; save a copy without one",
        "rows": f"sheet {quoted(content)} is past the limit of {most_rows:,} rows",
        "cells": _TOO_LARGE,
    }
    raise InputError(faults.get(outcome, _DAMAGED))


def _sheet(name: str, hidden: bool, rows: list[tuple[int, list[Cell]]], markup: Any) -> Sheet:
    def numbers(ranges: list[range], last: int) -> set[int]:
        return {n for span in ranges for n in range(span.start + 1, min(span.stop, last) + 1)}

    sheet = Sheet(rows_of(rows), name, hidden=hidden)
    if markup is None:
        return sheet
    height, width = (rows[-1][0], max(len(cells) for _, cells in rows)) if rows else (0, 0)
    return replace(
        sheet,
        hidden_rows=numbers(markup.hidden_rows, height),
        hidden_columns=numbers(markup.hidden_columns, width),
        currencies=markup.currencies,
    )


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        raise InputError(_DAMAGED) from None
    if size > limits.MAX_UNPACKED_BYTES:
        most = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError(f"unpacked, the workbook is past the size limit of {most} MB")


def _read_in_process(question: tuple[object, ...]) -> Any:
    script = Path(__file__).with_name("workbook_process.py")
    request = pickle.dumps(
        ([str(script.parents[3]), *sys.path], limits.MAX_WORKBOOK_MEMORY, question)
    )
    try:
        run = subprocess.run(
            [sys.executable, "-I", "-S", script],
            input=request,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        seconds = limits.MAX_WORKBOOK_SECONDS
        raise InputError(f"reading the workbook is past the limit of {seconds} s") from None
    if b"ModuleNotFoundError" in run.stderr:
        raise InputError("reading a workbook needs the package python-calamine")
    return ("cells", []) if run.returncode else pickle.loads(run.stdout)
