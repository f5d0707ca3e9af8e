"""The sheets of an xlsx, xlsb, xls or ods file.

A few kilobytes of workbook can ask its reader for terabytes, and a reader in Rust answers that by
ending the process. So it runs in a process of its own, with limits on memory and time.
"""

import io
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

from jitpm_milp.files import limits
from jitpm_milp.files.access import Notify
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

DAMAGED = "the workbook cannot be read: it is damaged, or no xlsx, xls or ods file"
TOO_LARGE = (
    f"the workbook is damaged, or past the limit of {limits.MAX_CELLS:,} cells; "
    "delete stray cells far below or to the right of the table"
)
"""The two faults that either process can find."""

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
"""How an xlsx, xlsb or ods file starts, and how an xls file or one with a password does."""

_LAUNCH = f"""import sys; sys.path[:] = sys.argv[1:]
from {__package__}.workbook_process import main; main()"""
"""The process is isolated from the environment, and is told where this one finds its packages."""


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

    A sheet that is picked is followed by those whose name fits the pattern `side_sheets`.
    """
    if data.startswith(_ZIP):
        _check_archive(data)
    try:
        run = subprocess.run(
            [sys.executable, "-I", "-S", "-c", _LAUNCH, Path(__file__).parents[3], *sys.path],
            input=pickle.dumps((data, sheet, side_sheets, most_rows)),
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"reading the workbook is past the limit of {limits.MAX_WORKBOOK_SECONDS} s"
        ) from None
    if b"ModuleNotFoundError" in run.stderr:
        raise InputError("reading a workbook needs the package python-calamine")
    if run.returncode:
        raise InputError(TOO_LARGE)
    if isinstance(answer := pickle.loads(run.stdout), InputError):
        raise answer
    if not all(has_markup for _, has_markup in answer):
        notify(
            warning(
                "hidden rows, errors like #REF! and negative times may go unseen in this workbook; "
                "if it has any, save it as xlsx"
            )
        )
    return [found for found, _ in answer]


def _check_archive(data: bytes) -> None:
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError):
        raise InputError(DAMAGED) from None
    if size > limits.MAX_UNPACKED_BYTES:
        most = limits.MAX_UNPACKED_BYTES // limits.MEGABYTE
        raise InputError(f"unpacked, the workbook is past the size limit of {most} MB")
