"""Draws `docs/front.png` from the example: `python -m benchmarks.front_picture`."""

from benchmarks.harness import ROOT
from jitpm_milp import read_instance, solve
from jitpm_milp.report.choices import point_number
from jitpm_milp.report.figures import drawn
from jitpm_milp.report.front_plot import draw_front
from jitpm_milp.report.gantt_plot import draw_gantt


def main() -> None:
    result = solve(read_instance(ROOT / "instances" / "example.json"))
    number = point_number(result, None)

    def draw(whole):
        figure = whole.figure
        whole.remove()
        front, gantt = figure.subplots(1, 2, width_ratios=(2, 3))
        draw_front(front, [("", result)], number)
        front.set_title("The front: each point is a schedule", loc="left")
        draw_gantt(gantt, result, number)

    drawn(draw, (9.5, 3.0), ROOT / "docs" / "front.png")


if __name__ == "__main__":
    main()
