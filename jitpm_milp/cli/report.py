"""`jitpm report`."""

import os
from dataclasses import replace
from pathlib import Path

import typer

import jitpm_milp
from jitpm_milp.cli.flags import argument, command, flag
from jitpm_milp.cli.statuses import NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import is_warning


@command(
    results=argument(
        "RESULT...", "A result.json or its folder; several are laid over each other.", list[Path]
    ),
    point=flag("N", "The first result's point; by default the suggested one.", int),
    suggest=flag(
        "RULE", "Suggest by machine-rate, near-cheapest or knee, not by the result's rule."
    ),
    out=flag(
        "PATH",
        "The page: an .html file, or a folder for report.html. If no file at all is "
        "named, it goes beside the result, or here for several results.",
        Path,
    ),
    front=flag("FILE", "Draw the front: .png, .svg or .pdf.", Path),
    gantt=flag("FILE", "Draw the point's schedule: .png, .svg or .pdf.", Path),
    schedule=flag("FILE", "Write the point's schedule: .xlsx or .csv.", Path),
    label=flag("TEXT", "A name for each result, in order.", list[str]),
)
def report(
    results: list[Path],
    point: int | None,
    suggest: str | None,
    out: Path | None,
    front: Path | None,
    gantt: Path | None,
    schedule: Path | None,
    label: list[str] | None,
) -> None:
    """Show a result as a page, pictures or one schedule.

    \b
    Examples:
      jitpm report plan --point 3 --gantt gantt.pdf --schedule floor.xlsx
      jitpm report exact/result.json quick/result.json --out both.html --front both.svg
    """
    from jitpm_milp.files.atomic import ensure_replaceable
    from jitpm_milp.problem.answers.suggestion import suggestion_rule
    from jitpm_milp.report.choices import point_number
    from jitpm_milp.report.comparison import comparison_text
    from jitpm_milp.report.endings import picture_format, schedule_format
    from jitpm_milp.report.series import labelled
    from jitpm_milp.report.text import front_text, schedule_text

    paths = [path / "result.json" if path.is_dir() else path for path in results]
    read = [jitpm_milp.read_result(path) for path in paths]
    if suggest is not None:
        read = [replace(r, suggested_by=suggestion_rule(r.instance, suggest)) for r in read]
    if label and not len(label) == len(set(label)) == len(read):
        raise InputError(f"give --label once for each of the {len(read)} results, all different")
    names = label or _names(paths)
    series = dict(zip(names, read, strict=True)) if names else read
    first = read[0]
    number = point_number(first, point) if first.points or point or gantt or schedule else None
    if not (out or front or gantt or schedule):
        out = paths[0].parent if len(paths) == 1 else Path()
    page = out and _page_path(out)

    # Every target is checked before any is written.
    targets = [path for path in (page, front, gantt, schedule) if path]
    if len({path.resolve() for path in targets}) < len(targets):
        raise InputError("--out, --front, --gantt and --schedule each need a file of their own")
    for path in filter(None, [front, gantt]):
        picture_format(path)
    for path in targets:
        ensure_replaceable(path, paths)
    if schedule:
        schedule_format(schedule)

    if page:
        jitpm_milp.write_report(series, page, point=point)
    if front:
        jitpm_milp.plot_front(series, front, point=point, notify=notify)
    if gantt:
        jitpm_milp.plot_gantt(first, gantt, point=point, notify=notify)
    if schedule:
        jitpm_milp.write_schedule(first, schedule, point=point)
    notify(*filter(is_warning, first.notices))
    notify(f"saved {', '.join(map(str, targets))}")
    text = schedule_text(first, number) if number else front_text(first)
    if len(read) > 1:
        named = labelled(series)
        text = f"{comparison_text(named, number)}\n{named[0][0]}:\n{text}"
    emit(text)
    if not any(result.points for result in read):
        raise typer.Exit(NO_SCHEDULE)


def _names(paths: list[Path]) -> list[str]:
    """The shortest ends of the results' paths that tell them apart; none if one is given twice."""
    whole = [Path(os.path.abspath(path)) for path in paths]
    parts = [(p.parent if p.name == "result.json" else p.with_suffix("")).parts for p in whole]
    for count in range(1, max(map(len, parts)) + 1):
        names = ["/".join(own[-count:]) for own in parts]
        if len(set(names)) == len(names):
            return names
    return []


def _page_path(out: Path) -> Path:
    ending = "" if out.is_dir() else out.suffix.lower()
    if ending in (".png", ".svg", ".pdf", ".csv", ".xlsx", ".json"):
        raise InputError(f"{out}: --out is for the page; use --front, --gantt or --schedule")
    return out if ending in (".html", ".htm") else out / "report.html"
