"""`jitpm check`."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import typer

import jitpm_milp
from jitpm_milp.cli.experiments import FIGURES, pop_table_options, table_flags
from jitpm_milp.cli.flags import JSON, argument, flag, switch
from jitpm_milp.cli.source import Source, instance_command, result_in
from jitpm_milp.cli.statuses import INTERRUPTED, NO_SCHEDULE
from jitpm_milp.cli.terminal import emit, notify, terminal_progress
from jitpm_milp.problem.errors import InputError


@instance_command(
    front=argument("FRONT", "A result, a table of points or of schedules, or a solution file."),
    reference=flag("FRONT", "Compare with this, and do not solve for the front.", Path),
    model=flag("FILE", "FRONT is a solver's solution of this exported model.", Path),
    time_limit=flag("SECONDS", "For solving for the reference.", float),
    out=flag("DIR", "Write the study of FRONT's runs here, as benchmark does.", Path),
    figures=FIGURES,
    in_full=switch("--all", "Print every row of a long table."),
    as_json=JSON,
    **table_flags("front", "FRONT"),
    **table_flags("reference", "the reference"),
)
def check(
    source: Source,
    front: Path,
    reference: Path | None,
    model: Path | None,
    time_limit: float | None,
    out: Path | None,
    figures: str | None,
    in_full: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Say how true and how good a front is. Exits with 1 for a faulty point or a false claim.

    Columns for algorithm, instance and seed tell runs apart, and give their whole study. INSTANCE
    may then be a folder of instances.

    \b
    Examples:
      jitpm check instances/example.json my-front.csv
      jitpm check jobs/ runs.csv --out study
      jitpm check instances/example.json model.sol --model model.lp
    """
    from jitpm_milp.cli.verdict_text import assessment_text
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.runtime.stopping import checked_time_limit
    from jitpm_milp.study.problems import instance_files, named_problem, problems_of, read_problem
    from jitpm_milp.verdicts.assessment import assessment_to_dict
    from jitpm_milp.verdicts.reading.sources import read_fronts

    if figures and not out:
        raise InputError("--figures needs --out, the folder of the study")
    if model and out:
        raise InputError("--out is for a table of runs, and a solver's solution is one schedule")
    limit = checked_time_limit(time_limit)
    front = result_in(front)
    reference = reference and result_in(reference)
    front_options = pop_table_options("front", options)
    reference_options = pop_table_options("reference", options)
    files = instance_files(result_in(source.path), [front, reference])
    if model and files[1:]:
        raise InputError("--model needs the one instance that it was exported for")
    instances = [Source(file, **source.flags).instance for file in files]
    # One front is judged by a fresh proof, so a result as INSTANCE is not read for its own.
    problems = problems_of(map(named_problem, files, instances))
    named = [(problem.instance, problem.names) for problem in problems]
    notices: list[str] = []

    def tell(text: str) -> None:
        notices.append(text)
        notify(text)

    fronts = {} if model else read_fronts(front, "front", named, tell, front_options)
    runs = {(at, claim.run) for at, own in fronts.items() for claim in own.claims}
    if len(runs) > 1 or out:
        from jitpm_milp.cli.runs_text import runs_text, runs_to_dict
        from jitpm_milp.study.checked_runs import checked_study

        problems = problems_of(map(read_problem, files, instances))
        given = reference and read_fronts(reference, "reference", named, tell, reference_options)
        with terminal_progress() as progress:
            checked = checked_study(
                problems,
                front,
                fronts,
                {at: own for at, own in (given or {}).items() if at in fronts},
                time_limit=limit,
                out=out,
                figures=figures,
                progress=progress,
                notify=notify,
            )
        notify(*checked.study.notices)
        if out:
            notify(f"saved in {out}; open {out / 'report.html'} to see the report")
        else:
            notify("--out DIR writes the study's report, and its tables as CSV and LaTeX")
        text = json_text(runs_to_dict(checked, notices)) if as_json else runs_text(checked, in_full)
        _finish(text, checked.valid, checked.study.interrupted)

    place = next(iter(fronts), 0)
    with terminal_progress() as progress:
        found = jitpm_milp.check(
            problems[place].instance if model is None else instances[0],
            fronts.get(place, front),
            reference=reference,
            model=model,
            time_limit=limit,
            reference_options=reference_options,
            progress=progress,
            notify=notify,
        )
    found = replace(found, notices=tuple(dict.fromkeys([*notices, *found.notices])))
    notify(*found.notices)
    solved = model is not None
    text = (
        json_text(assessment_to_dict(found, solved))
        if as_json
        else assessment_text(found, solved, in_full)
    )
    _finish(text, found.valid, found.interrupted)


def _finish(text: str, valid: bool, interrupted: bool) -> NoReturn:
    emit(text)
    raise typer.Exit(INTERRUPTED if interrupted else 0 if valid else NO_SCHEDULE)
