"""The sheet in a file or a DataFrame that a flag gives for a rule."""

import os
from pathlib import Path
from typing import Any

from jitpm_milp.files.access import Notify, quoted, read_bytes
from jitpm_milp.files.limits import MAX_ROWS
from jitpm_milp.files.shop.setup_layout import holds_setup_table, is_cost
from jitpm_milp.files.shop.sheet_names import rule_of_sheet
from jitpm_milp.files.tables.delimited import text_sheet
from jitpm_milp.files.tables.frames import frame_sheet, is_frame
from jitpm_milp.files.tables.headers import Vocabulary
from jitpm_milp.files.tables.layout import LayoutFinder
from jitpm_milp.files.tables.sheet import Sheet
from jitpm_milp.files.tables.workbook import is_workbook, workbook_sheets
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning

_TITLES = {
    "setup_times": ("set-up times", "Set-ups", "changeovers.csv, or be a DataFrame or a mapping"),
    "machines": ("machines", "Machines", "machines.csv, or be a DataFrame"),
    "machine_times": ("times", "Machine times", "rates.csv, or be a DataFrame"),
}
"""For each rule that may have a file: what that holds, the name of its sheet, and what to give."""


def rule_sheet(given: Any, rule: str, encoding: str | None, notify: Notify) -> Sheet:
    """The sheet for `rule` in a path or a DataFrame; or `given`, if that is a sheet."""
    content, title, example = _TITLES[rule]
    if isinstance(given, Sheet):
        return given
    if is_frame(given):
        if given.index.nlevels == 1 and given.index.isin(given.columns).any():  # a matrix
            corner = " \\ ".join(str(axis.name) for axis in given.axes if axis.name is not None)
            given = given.rename_axis(corner)
        return frame_sheet(given, MAX_ROWS)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"must name a file, such as {example}")
    if is_cost(Path(given).stem) and rule != "machines":
        notify(warning("its name speaks of costs, but its numbers are read as times"))
    if not is_workbook(data := read_bytes(given)):
        return text_sheet(data, encoding, None, LayoutFinder(Vocabulary({}), {}), notify, MAX_ROWS)
    sheets = [sheet for sheet in workbook_sheets(data, None, MAX_ROWS, notify) if sheet.rows]
    named = [sheet for sheet in sheets if rule_of_sheet(sheet) == rule]
    shown = [sheet for sheet in sheets if not sheet.hidden]
    likely = [sheet for sheet in shown if rule == "setup_times" and holds_setup_table(sheet)]
    if len(found := named or likely or shown) != 1:
        raise InputError(f"name the one sheet that holds the {content} {title!r}")
    if len(shown) > 1:
        notify(f"read sheet {quoted(found[0].name)}; to read another, name only that {title!r}")
    return found[0]
