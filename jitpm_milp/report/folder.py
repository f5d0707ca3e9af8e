"""The folder that `--out` writes."""

import json
import os
from itertools import count
from pathlib import Path

from jitpm_milp.files.access import FilePath, Notify, listed
from jitpm_milp.files.atomic import write_together
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.jsontext import json_text
from jitpm_milp.files.result_tables import front_csv, schedules_csv
from jitpm_milp.files.results import result_to_dict
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.report.page import page_html
from jitpm_milp.report.workbook import plan_workbook

FILE_NAMES = ("front.csv", "schedules.csv", "report.html", "result.json", "plan.xlsx")
"""The files of a folder, in the order in which `write_folder` makes them."""

_EDITED_AFTER_SECONDS = 10
"""The files are written together, so a workbook this far from the result was saved again."""


def write_folder(result: Result, folder: FilePath, *, notify: Notify | None = None) -> None:
    """Write `result.json`, `front.csv`, `schedules.csv`, `report.html` and `plan.xlsx`.

    This is what `--out` does. All five are replaced, or none. Other files are left alone.

    Parameters
    ----------
    result
        A result of `solve` or `search`.
    folder
        If it has such files from another instance, or a workbook that was edited, the old files are
        moved to a new subfolder `earlier-1`, `earlier-2`, and so on.
    notify
        Called with a notice if files are moved.
    """
    paths = [Path(folder, name) for name in FILE_NAMES]
    contents: list[str | bytes] = [front_csv(result), schedules_csv(result), page_html(result)]
    contents += [json_text(result_to_dict(result)), plan_workbook(result)]
    old = [path.name for path in paths if os.path.isfile(path)]
    reason = old and _reason_to_keep(Path(folder), result.instance)
    aside = None
    if reason:
        candidates = (Path(folder, f"earlier-{number}") for number in count(1))
        aside = next(path for path in candidates if not os.path.lexists(path))
    write_together(dict(zip(paths, contents, strict=True)), aside)
    if reason and notify:
        notify(f"{folder} held {reason}: moved {listed(old)} to {aside}")


def _reason_to_keep(folder: Path, instance: Instance) -> str | None:
    """Why the result files in `folder` must not be overwritten by those of `instance`, if so."""
    stored = folder / "result.json"
    workbook = folder / "plan.xlsx"
    try:
        if json.loads(stored.read_bytes())["instance"] != json.loads(
            json_text(instance_to_dict(instance))
        ):
            return "the results of another instance"
        apart = workbook.exists() and abs(workbook.stat().st_mtime - stored.stat().st_mtime)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return "files of other work"
    return "a workbook that was edited" if apart > _EDITED_AFTER_SECONDS else None
