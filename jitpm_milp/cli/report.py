"""`jitpm report`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jitpm_milp.cli.common import NO_SCHEDULE, command, emit, notify
from jitpm_milp.cli.flags import flag
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import is_warning

if TYPE_CHECKING:
    from jitpm_milp.problem.answers.result import Result
    from jitpm_milp.report.series import Results


@command
def report(
    results: Annotated[
        list[Path],
        typer.Argument(
            metavar="RESULT...",
            help="A result.json or its folder; several are laid over each other.",
        ),
    ],
    point: Annotated[
        int | None, flag("N", "The first result's point; by default the suggested one.")
    ] = None,
    suggest: Annotated[
        str | None,
        flag("RULE", "Suggest by machine-rate, near-cheapest or knee, not by the result's rule."),
    ] = None,
    out: Annotated[
        Path | None,
        flag(
            "PATH",
            "The page: an .html file, or a folder for report.html. If no file at all is "
            "named, it goes beside the result, or here for several results.",
        ),
    ] = None,
    front: Annotated[Path | None, flag("FILE", "Draw the front: .png, .svg or .pdf.")] = None,
    gantt: Annotated[
        Path | None, flag("FILE", "Draw the point's schedule: .png, .svg or .pdf.")
    ] = None,
    schedule: Annotated[
        Path | None, flag("FILE", "Write the point's schedule: .xlsx or .csv.")
    ] = None,
    label: Annotated[list[str] | None, flag("TEXT", "A name for each result, in order.")] = None,
) -> None:
    """Show a result as a page, pictures or one schedule.

    \b
    Examples:
      jitpm report plan --point 3 --gantt gantt.pdf --schedule floor.xlsx
      jitpm report exact/result.json quick/result.json --out both.html --front both.svg
    """
    from jitpm_milp import plot_front, plot_gantt, read_result, write_report, write_schedule
    from jitpm_milp.problem.answers.suggestion import suggestion_rule
    from jitpm_milp.report.choices import point_number
    from jitpm_milp.report.text import front_text, schedule_text

    paths = [path / "result.json" if path.is_dir() else path for path in results]
    read = [read_result(path) for path in paths]
    if suggest is not None:
        read = [replace(r, suggested_by=suggestion_rule(r.instance, suggest)) for r in read]
    series, first = _labelled(read, results, label), read[0]
    number = point_number(first, point) if first.points or point or gantt or schedule else None
    if not (out or front or gantt or schedule):
        out = paths[0].parent if len(paths) == 1 else Path()
    page = out and _page_path(out)
    _check_targets([page, front, gantt, schedule], [front, gantt], schedule, paths)
    if page:
        write_report(series, page, point=point)
    if front:
        plot_front(series, front, point=point, notify=notify)
    if gantt:
        plot_gantt(first, gantt, point=point, notify=notify)
    if schedule:
        write_schedule(first, schedule, point=point)
    for notice in filter(is_warning, first.notices):
        notify(notice)
    notify(f"saved {', '.join(str(path) for path in (page, front, gantt, schedule) if path)}")
    emit(schedule_text(first, number) if number else front_text(first))
    if not any(result.points for result in read):
        raise typer.Exit(NO_SCHEDULE)


def _labelled(read: "list[Result]", paths: list[Path], labels: list[str] | None) -> "Results":
    if labels and not len(labels) == len(set(labels)) == len(read):
        raise InputError(f"give --label once for each of the {len(read)} results, all different")
    names = labels or [p.parent.name if p.name == "result.json" else p.stem for p in paths]
    return dict(zip(names, read, strict=True)) if len({*names} - {""}) == len(read) else read


def _page_path(out: Path) -> Path:
    ending = "" if out.is_dir() else out.suffix.lower()
    if ending in (".png", ".svg", ".pdf", ".csv", ".xlsx", ".json"):
        raise InputError(f"{out}: --out is for the page; use --front, --gantt or --schedule")
    return out if ending in (".html", ".htm") else out / "report.html"


def _check_targets(
    targets: list[Path | None],
    pictures: list[Path | None],
    schedule: Path | None,
    inputs: list[Path],
) -> None:
    from jitpm_milp.files.atomic import ensure_replaceable
    from jitpm_milp.report.figures import picture_format
    from jitpm_milp.report.schedule_file import schedule_format

    named = [path for path in targets if path]
    if len({path.resolve() for path in named}) < len(named):
        raise InputError("--out, --front, --gantt and --schedule each need a file of their own")
    for path in filter(None, pictures):
        picture_format(path)
    for path in named:
        ensure_replaceable(path, inputs)
    if schedule:
        schedule_format(schedule)
