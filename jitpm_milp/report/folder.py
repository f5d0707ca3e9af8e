"""The folder that `--out` writes."""

from pathlib import Path

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.result_tables import front_csv, schedules_csv
from jitpm_milp.files.results import write_result
from jitpm_milp.problem.result import Result
from jitpm_milp.report.page import write_report

FILE_NAMES = ("result.json", "front.csv", "schedules.csv", "report.html")


def write_folder(result: Result, folder: FilePath) -> None:
    """Write `result.json`, `front.csv`, `schedules.csv` and `report.html`, as `--out` does.

    Each is written whole or not at all. Other files in the folder are left alone.
    """
    whole, front, schedules, page = (Path(folder, name) for name in FILE_NAMES)
    write_result(result, whole)
    write_atomically(front, front_csv(result))
    write_atomically(schedules, schedules_csv(result))
    write_report(result, page)
