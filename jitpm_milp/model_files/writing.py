"""`export`: an instance or a model as an LP or MPS file."""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from jitpm_milp.exact.position.custom import read_model
from jitpm_milp.exact.position.matrix import ModelMatrix, to_matrix
from jitpm_milp.exact.position.model import assemble_model, check_size
from jitpm_milp.exact.position.numerics import why_imprecise
from jitpm_milp.exact.position.periods import last_end
from jitpm_milp.exact.solvers.formats import Names, lp_lines, mps_lines
from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import ensure_replaceable, write_atomically
from jitpm_milp.model_files.header import FileHeader, header_lines
from jitpm_milp.model_files.named_program import NamedModel
from jitpm_milp.model_files.pattern_file import pattern_program
from jitpm_milp.model_files.position_file import position_program
from jitpm_milp.model_files.verifying import Agreement, Opinion, agreement_of, opinions_on
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.runtime.stopping import checked_time_limit

_WRITERS = {".lp": lp_lines, ".mps": mps_lines}
"""By the ending of the file name."""

_LARGEST_ENTRY = 1e15
"""HiGHS drops a row that holds this."""

_FINEST_STEP = 1e-4
"""A hundred times the absolute gap of 1e-6 that HiGHS has by default."""


@dataclass(frozen=True)
class Export:
    """A model file that was written.

    Attributes
    ----------
    path, formulation, objective
        As asked for.
    periods, variables, integers, constraints
        Its size.
    notices
        What its user should know.
    opinions
        With `verify`, those of HiGHS and CBC: each has a `solver`, a `status` and a `value`.
    verification
        With `verify`: `agreed` on one optimum, `infeasible` for both, `disagreed`, `unfinished`
        within the time limit, or `unavailable` if a solver cannot run on this machine.
    """

    path: Path
    formulation: str
    objective: str
    periods: int
    variables: int
    integers: int
    constraints: int
    notices: tuple[str, ...] = ()
    opinions: tuple[Opinion, ...] = ()
    verification: Agreement | None = None


def export(
    instance: Any,
    path: FilePath,
    *,
    formulation: str = "position",
    objective: str = "cost",
    max_makespan: Number | None = None,
    horizon: str = "full",
    verify: bool = False,
    time_limit: float | None = None,
) -> Export:
    """Write a model for another solver. Its objective is in the instance's units.

    Parameters
    ----------
    instance
        An `Instance`, or a model from `build_model` with your own constraints.
    path
        Ends in `.lp` or `.mps`. The file is written whole or not at all.
    formulation
        `position` (the paper's model) or `pattern` (a column for each set of jobs and period).
    objective
        `cost` or `makespan`.
    max_makespan
        Only schedules that end by then.
    horizon
        `full`, or `paper` for the paper's number of periods, which can cut off the optimum.
    verify
        Read the file back, solve it with HiGHS and with CBC, and compare.
    time_limit
        Seconds for `verify`.
    """
    target = Path(path)
    limit = checked_time_limit(time_limit)
    _check_settings(target, formulation, objective, horizon)
    cap = None if max_makespan is None else exact(max_makespan, "max_makespan")
    ensure_replaceable(target)
    if isinstance(instance, Instance):
        data = with_facts(instance)
        matrix = None
        ticks = Ticks.of(data)
        periods, end = _horizon(ticks, objective, horizon, cap)
    else:
        data, matrix = read_model(instance)
        if (formulation, horizon) != ("position", "full"):
            raise InputError("a model from build_model has its own formulation and horizon")
        ticks = matrix.ticks
        periods = len(instance.periods)
        end = None if cap is None else ticks.time_floor(cap)
    header = FileHeader(formulation, objective, periods, custom=matrix is not None)
    if formulation == "pattern":
        named = pattern_program(data, ticks, periods, objective, end)
    else:
        matrix = matrix or _position_matrix(data, ticks, periods)
        named = position_program(data, matrix, objective, end)
    notices = _notices(ticks, header, named, cap)
    notes = [_scope(ticks, header, cap), *named.notes, *notices]
    comments = [*header_lines(data, header, notes), *named.legend]
    program = named.program
    names = Names(f"least_{objective}", named.columns, named.rows, comments)
    write_atomically(target, "\n".join([*_WRITERS[target.suffix.lower()](program, names), ""]))
    sizes = (len(named.columns), int(program.integer.sum()), len(named.rows))
    written = Export(target, formulation, objective, header.periods, *sizes, notices)
    return verified(written, data, limit) if verify else written


def verified(written: Export, instance: Instance, time_limit: float | None) -> Export:
    """`written` with the opinions of HiGHS and CBC on its file."""
    opinions = opinions_on(instance, written.path, time_limit)
    return replace(written, opinions=opinions, verification=agreement_of(opinions))


def _check_settings(path: Path, formulation: str, objective: str, horizon: str) -> None:
    settings = (
        ("formulation", formulation, ("position", "pattern")),
        ("objective", objective, ("cost", "makespan")),
        ("horizon", horizon, ("full", "paper")),
        (f"{path}: the ending of the file name", path.suffix.lower(), tuple(_WRITERS)),
    )
    raise_faults(
        f"{name} must be {' or '.join(choices)}, not {value!r}"
        for name, value, choices in settings
        if value not in choices
    )


def _horizon(
    ticks: Ticks, objective: str, horizon: str, cap: Number | None
) -> tuple[int, int | None]:
    """How many periods the model needs, and the tick by which it must end, if there is a cap."""
    periods = ticks.periods
    if horizon == "paper":
        end = max(each.timeline.end(each.paper_periods - 1) for each in ticks.by_machine)
        periods = min(periods, ticks.timeline.periods_before(end))
    if objective == "makespan" and not ticks.rules:
        periods = min(periods, ticks.jobs)  # among equal periods, the shortest leaves none empty
    if not ticks.reaches_horizon:
        ticks.latest_end(cap)  # refuses, unless the cap lies within the periods that are listed
    if cap is None:
        return periods, None
    end = min(ticks.time_floor(cap), last_end(ticks, periods))
    return max(1, ticks.timeline.periods_before(end)), end


def _position_matrix(instance: Instance, ticks: Ticks, periods: int) -> ModelMatrix:
    advice = "set --max-makespan, or use jitpm solve or jitpm search, which need no such model"
    check_size(ticks, periods, advice)
    return to_matrix(assemble_model(instance, ticks, periods))


def _scope(ticks: Ticks, header: FileHeader, cap: Number | None) -> str:
    """The sentence that says what the optimum of the file is the optimum of."""
    if header.custom and ticks.rules:  # the last period may be cut short
        end = last_end(ticks, header.periods) * ticks.time_unit
        cap = end if cap is None else min(end, Fraction(cap))
    ending = "" if cap is None else f" that end by {show(cap)}"
    allowed = " and keep the added constraints" if header.custom else ""
    return (
        f"The optimum is the least {header.objective}, in the instance's units, of the schedules"
        f"{ending} that lie within {header.periods} periods{allowed}. "
        "Set your solver's relative gap to 0 to get it exactly."
    )


def _notices(
    ticks: Ticks, header: FileHeader, named: NamedModel, cap: Number | None
) -> tuple[str, ...]:
    """Warnings on the numbers of the model. Numbers that no solver takes are an `InputError`."""
    program = named.program
    if max(abs(program.matrix).max(), abs(program.objective).max()) >= _LARGEST_ENTRY:
        raise InputError(
            f"the model would hold numbers of {_LARGEST_ENTRY:g} or more, which solvers drop or "
            "take for infinity: use larger units of time and cost"
        )
    notices = []
    if cap is not None and not ticks.machines and ticks.time_floor(cap) < sum(ticks.lengths):
        work = show(sum(ticks.lengths) * ticks.time_unit)
        notices.append(f"The model is infeasible: the jobs alone take {work}.")
    step = ticks.cost_unit if header.objective == "cost" else ticks.time_unit
    if step < _FINEST_STEP:
        notices.append(
            f"Values of the objective can differ by as little as {show(step)}, which a solver's "
            "absolute tolerances may not tell apart; smaller units would help."
        )
    if cause := why_imprecise(ticks, header.periods):
        notices.append(f"A solver's optimum may be slightly off: {cause}.")
    return tuple(notices)
