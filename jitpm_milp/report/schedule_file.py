"""One schedule as a file for the shop floor."""

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.result_tables import schedules_csv
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.endings import schedule_format
from jitpm_milp.report.workbook import schedule_workbook


def write_schedule(result: Result, path: FilePath, *, point: int | None = None) -> None:
    """Write one point's schedule, with the other columns of the order list.

    Parameters
    ----------
    result
        A result of `solve` or `search`.
    path
        A workbook if it ends in `.xlsx`, and CSV if it ends in `.csv`, `.txt` or nothing.
    point
        The point's number (from 1); by default the suggested one.
    """
    number = point_number(result, point)
    if schedule_format(path) == "xlsx":
        write_atomically(path, schedule_workbook(result, number))
    else:
        text = schedules_csv(result, [number], for_people=True)
        write_atomically(path, text if text.isascii() else f"\ufeff{text}")  # Excel needs the mark
