"""What `solve` and `search` take from the plan that an instance replaces."""

import math
from collections.abc import Sequence
from functools import partial

from jitpm_milp.heuristic.fixed_order.joining import joined
from jitpm_milp.heuristic.fixed_order.mending import THOROUGH, mended
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.front import non_dominated, spread
from jitpm_milp.problem.answers.result import Point, Result, library_versions
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.answers.suggestion import suggestion_rule
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.instance_notices import instance_notices, listed
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.misfits.wording import misfit_notices
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, exact
from jitpm_milp.problem.scaling.rounding import rescored
from jitpm_milp.problem.scaling.ticks import Plan
from jitpm_milp.runtime.stopping import Stop, supervise

_KEPT = "The old jobs keep the {what} of point {point} of {source}. Other orders were not tried."
_EXACT = " In that order, every choice of periods, waits and places for new jobs was compared."
_NONE = "No plan in the old order was found. Leave out --keep-order to look at all orders."


def changes_for(instance: Instance) -> PlanChanges | None:
    """The changes that `instance` carries, with plans in the old order that are its own.

    They are mended anew if it was rounded or otherwise changed since `replan` made it.
    """
    changes: PlanChanges | None = instance.replaces
    if changes is None or (changes.incumbents and changes.incumbents[0].instance == instance):
        return changes
    return changes.with_kept(mended(instance, changes.times, machines=changes.machines).front)


def incumbents(
    instance: Instance, changes: PlanChanges | None, limit: Number | None
) -> list[Schedule]:
    """The plans of `changes` that end by `limit`, as schedules of `instance` itself."""
    latest = math.inf if limit is None else exact(limit)
    plans = changes.incumbents if changes else ()
    return [_on(instance, plan) for plan in plans if plan.exact_makespan <= latest]


def repeated(instance: Instance) -> list[Schedule]:
    """The plans of the run that this one repeats. A solver that knows them settles ties alike."""
    plans = instance.replaces.repeated if getattr(instance, "replaces", None) else ()
    return [plan for plan in plans if plan.instance == instance]


def plans_on(copy: Instance, schedules: Sequence[Schedule]) -> tuple[Plan, ...]:
    """The `schedules` as plans for the `copy` that a solver works on, where they fit it."""
    same = (
        _on(copy, each) if each.instance == copy else rescored(each, copy) for each in schedules
    )
    return tuple(Plan.of(each) for each in same if each is not None)


def kept_order_result(
    instance: Instance,
    limit: Number | None,
    most: int | None,
    suggest: str | None,
    stop: Stop,
    notices: Sequence[str],
) -> Result:
    """The front of the plans that keep the old order and end by `limit`, in `most` points."""
    if not isinstance(instance, Instance) or (changes := changes_for(instance)) is None:
        raise InputError(
            "--keep-order needs the plan whose order to keep, as in --previous plan; "
            "in Python, pass the instance that replan gives"
        )
    rule = suggestion_rule(instance, suggest)
    latest = math.inf if limit is None else exact(limit, "max_makespan")
    mend = partial(mended, instance, changes.times, THOROUGH, stop, changes.machines)
    found = supervise(mend, stop)
    every = non_dominated([*incumbents(instance, changes, None), *found.front])
    front = spread([plan for plan in every if plan.exact_makespan <= latest], most)
    notices = [*notices, *instance_notices(instance)]
    if found.displaced and front:
        cause = "would miss a deadline or fixed start in the old order, and may have another place"
        notices.append(warning(f"{listed(found.displaced)} {cause}"))
    what = "machines and the order" if instance.machines else "order"
    kept = _KEPT.format(what=what, point=changes.point, source=changes.source)
    kept += _EXACT * found.is_exact
    return Result(
        instance,
        "heuristic",
        tuple(map(Point, front)),
        seconds=stop.elapsed,
        method={"keep_order": True, "versions": library_versions("numpy")},
        max_makespan=None if limit is None else instance.time_figure(exact(limit)),
        notices=(*notices, *([kept] if front else misfit_notices(instance) or [_NONE])),
        interrupted=stop.interrupted,
        changes=changes.with_kept(every),
        suggested_by=rule,
    )


def _on(instance: Instance, plan: Schedule) -> Schedule:
    return plan if plan.instance is instance else joined(instance, plan.by_machine)
