"""`check`: how true and how good is this front?"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.strategy import MOST_JOBS_SOON_PROVEN
from jitpm_milp.verdicts.assessment import Assessment
from jitpm_milp.verdicts.judging import judge
from jitpm_milp.verdicts.reading.sources import read_fronts


def check(
    instance: Instance,
    front: Any,
    *,
    reference: Any = None,
    model: FilePath | None = None,
    time_limit: float | None = None,
    front_options: Mapping[str, Any] | None = None,
    reference_options: Mapping[str, Any] | None = None,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
) -> Assessment:
    """Give each point of a front a verdict, and measure the front against the exact one.

    Parameters
    ----------
    instance
        The instance that the front is for.
    front
        The path of a result, a table of points or a table of schedules; or a `Result`, a
        DataFrame, or a sequence of (makespan, cost) pairs, `Schedule`s or `Point`s. Columns for
        algorithm, instance and seed tell runs apart, and each run is measured by itself.
    reference
        Any of the same. It counts as proven only as far as it says so. By default the exact front
        is solved for.
    model
        A file from `export`; `front` is then the path of a solver's solution of it.
    time_limit
        Seconds for solving for the reference. Where that is not enough, verdicts are `unknown`.
    front_options, reference_options
        How to read a table: `column`, `sheet`, `encoding` and `decimal_mark`, as in
        `read_instance`.
    progress, notify
        Called with the state of the solving, and with each notice as it arises.

    Raises
    ------
    InputError
        If a file cannot be read, or was made for another instance. A fault in a point is a
        verdict, not an error.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"check needs an Instance first, not {type(instance).__name__}")
    limit = checked_time_limit(time_limit)
    notices: list[str] = []
    interrupted = False

    def tell(text: str) -> None:
        notices.append(text)
        if notify:
            notify(text)

    instance = with_facts(instance)
    named = [(instance, [instance.name] if instance.name else [])]
    if model is None:
        claimed = read_fronts(front, "front", named, tell, front_options)[0]
    else:
        from jitpm_milp.verdicts.reading.solution import front_from_solution

        claimed = front_from_solution(front, model, instance)
    if reference is None:
        reference = solved_reference(instance, limit, progress, notify)
        notices += reference.notices
        interrupted = reference.interrupted
    stated = read_fronts(reference, "reference", named, tell, reference_options)[0]
    assessment = judge(instance, claimed, stated, tell).assessment
    return replace(assessment, notices=tuple(dict.fromkeys(notices)), interrupted=interrupted)


def solved_reference(
    instance: Instance, limit: float | None, progress: OnProgress | None, notify: Notify | None
) -> Result:
    """What `solve` gives in `limit` seconds, after a notice if it may never end."""
    from jitpm_milp.exact.solve import solve

    if notify and limit is None and len(instance.jobs) > MOST_JOBS_SOON_PROVEN:
        notify(
            f"Proving the front of {len(instance.jobs)} jobs to compare with can take very "
            "long. Give --time-limit, or a stored result as --reference; Ctrl-C judges by what "
            "is known so far."
        )
    return solve(instance, time_limit=limit, progress=progress, notify=notify)
