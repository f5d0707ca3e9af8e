"""The format that a file's ending asks for."""

from pathlib import Path

from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.errors import InputError


def picture_format(path: FilePath) -> str:
    """Return png, svg or pdf."""
    if (ending := Path(path).suffix[1:].lower()) not in ("png", "svg", "pdf"):
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    return ending


def schedule_format(path: FilePath) -> str:
    """Return xlsx or csv."""
    if (ending := Path(path).suffix.lower()) not in ("", ".csv", ".txt", ".xlsx"):
        raise InputError(f"{path}: a schedule's name must end in .xlsx or .csv")
    return "xlsx" if ending == ".xlsx" else "csv"
