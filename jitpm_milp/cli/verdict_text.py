"""What `jitpm check` prints for people."""

from collections.abc import Iterator, Sequence
from typing import Any

from jitpm_milp.files.access import listed
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.numbers import Figure, show
from jitpm_milp.report.text import text_table
from jitpm_milp.report.wording import counted, printable
from jitpm_milp.verdicts.assessment import FAULTS, Assessment, CheckedPoint, tally

_REFERENCES = {
    "complete": "proven",
    "partial": "partly proven",
    "unproven": "not proven",
    "refuted": "shown to be wrong",
}
"""Each `Assessment.reference` in words."""


MOST_ROWS = 30
"""A table is cut to so many rows, which with the summary fit a screen."""

POINT_HEADER = ["point", "makespan", "cost", "verdict", "reason"]


def assessment_text(assessment: Assessment, with_schedules: bool, in_full: bool = False) -> str:
    """The verdicts and a summary, after the schedules if those are wanted."""
    points = assessment.points
    # Of a long front, the faults are shown before the dominated points, and those before the rest.
    urgency = [(point.verdict in FAULTS, point.verdict == "dominated") for point in points]
    table = cut_table(POINT_HEADER, [*map(point_row, points)], urgency, "point", in_full)
    blocks = [table] * bool(points)
    blocks.append([*_summary(assessment)])
    if with_schedules:
        blocks[:0] = [_jobs(point.schedule) for point in assessment.points if point.schedule]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def point_row(point: CheckedPoint) -> list[str]:
    """The cells under `POINT_HEADER`."""
    return [point.point, _shown(point.makespan), _shown(point.cost), point.verdict, point.reason]


def cut_table(
    header: list[str],
    rows: Sequence[Sequence[str]],
    urgency: Sequence[Any],
    noun: str,
    in_full: bool,
) -> list[str]:
    """The lines of a table of `noun`s: all if `in_full`, else the most urgent, in their order."""
    places = sorted(range(len(rows)), key=urgency.__getitem__, reverse=True)
    shown = [rows[place] for place in sorted(places if in_full else places[:MOST_ROWS])]
    lines = text_table(header, shown, left={"verdict", "reason", "algorithm", "instance", "budget"})
    if hidden := len(rows) - len(shown):
        lines.append(f"... and {counted(hidden, f'more {noun}')}; --all prints every one")
    return lines


def _summary(assessment: Assessment) -> Iterator[str]:
    figures = assessment.indicators
    yield f"{'valid' if assessment.valid else 'NOT valid'}: {tally(assessment.points)}"
    yield from (f"false claim: {printable(claim)}" for claim in assessment.false_claims)
    size = counted(figures.reference_points, "point")
    yield f"reference: {size}, {_REFERENCES[assessment.reference]}"
    if figures.share_found is not None:
        yield f"found: {figures.found:,} of them ({figures.share_found:.1%})"
    measures = {
        "hypervolume ratio": figures.hypervolume_ratio,
        "IGD+": figures.igd_plus,
        "additive epsilon": figures.epsilon,
    }
    yield from (f"{name}: {value:.6g}" for name, value in measures.items() if value is not None)
    if missed := [f"({show(makespan)}, {show(cost)})" for makespan, cost in assessment.missed]:
        yield f"missed: {listed(missed, most=20)}"


def _jobs(schedule: Schedule) -> list[str]:
    rows = [[str(row.period), row.job, show(row.start), show(row.end)] for row in schedule]
    header = ["period", "job", "start", "end"]
    if schedule.instance.machines:
        header = ["machine", *header]
        rows = [[str(row.machine), *cells] for row, cells in zip(schedule, rows, strict=True)]
    return text_table(header, rows, left={"machine", "job"})


def _shown(figure: Figure | None) -> str:
    return "" if figure is None else show(figure)
