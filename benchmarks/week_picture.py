"""Draws `docs/week.png` from the tutorial's workbook: `python -m benchmarks.week_picture`."""

import tempfile
from pathlib import Path

from benchmarks.harness import ROOT
from jitpm_milp import read_instance, solve
from jitpm_milp.files.shop.example import example_workbook
from jitpm_milp.report.figures import drawn
from jitpm_milp.report.gantt_plot import draw_gantt

CHOSEN_POINT = 8


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "shop.xlsx")).write_bytes(example_workbook())
        result = solve(read_instance(path))
    drawn(lambda axes: draw_gantt(axes, result, CHOSEN_POINT), (9.5, 3.2), ROOT / "docs/week.png")


if __name__ == "__main__":
    main()
