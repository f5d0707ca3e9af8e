"""Several results side by side, as plain text."""

from collections.abc import Sequence

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.numbers import show
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.series import comparison_caveats
from jitpm_milp.report.text import text_table
from jitpm_milp.report.wording import date_words


def comparison_text(series: Sequence[tuple[str, Result]], number: int | None) -> str:
    """A line for each labelled result: point `number` of the first, the suggested of others."""
    header = ["scenario", "point", "ends", "cost", "late jobs", "proven"]
    numbers = [number, *(result.suggested_point for _, result in series[1:])]
    rows = [
        [label, *(_figures(result, own) if own else ["no schedule", "", "", "", ""])]
        for (label, result), own in zip(series, numbers, strict=True)
    ]
    return "\n".join([*text_table(header, rows, {"scenario"}), *comparison_caveats(series)]) + "\n"


def _figures(result: Result, number: int) -> list[str]:
    point = result.points[number - 1]
    return [
        f"{number}{' (suggested)' * (number == result.suggested_point)}",
        date_words(result.instance, point.makespan) or show(point.makespan),
        CostFormat.of(result).text(point.cost),
        str(point.schedule.late_count),
        "yes" if point.proven else "no",
    ]
