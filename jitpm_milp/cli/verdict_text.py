"""What `jitpm check` prints for people."""

from collections.abc import Iterator

from jitpm_milp.files.access import listed
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.numbers import Figure, show
from jitpm_milp.report.text import text_table
from jitpm_milp.report.wording import counted
from jitpm_milp.verdicts.assessment import Assessment, tally

_REFERENCES = {
    "complete": "proven",
    "partial": "partly proven",
    "unproven": "not proven",
    "refuted": "shown to be wrong",
}
"""Each `Assessment.reference` in words."""


def assessment_text(assessment: Assessment, with_schedules: bool) -> str:
    """The verdicts and a summary, after the schedules if those are wanted."""
    rows = [
        [point.point, _shown(point.makespan), _shown(point.cost), point.verdict, point.reason]
        for point in assessment.points
    ]
    header = ["point", "makespan", "cost", "verdict", "reason"]
    blocks = [text_table(header, rows, left={"verdict", "reason"})] * bool(rows)
    blocks.append([*_summary(assessment)])
    if with_schedules:
        blocks[:0] = [_jobs(point.schedule) for point in assessment.points if point.schedule]
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _summary(assessment: Assessment) -> Iterator[str]:
    figures = assessment.indicators
    yield f"{'valid' if assessment.valid else 'NOT valid'}: {tally(assessment)}"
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
    return text_table(["period", "job", "start", "end"], rows, left={"job"})


def _shown(figure: Figure | None) -> str:
    return "" if figure is None else show(figure)
