"""The question whether a schedule exists, and relaxations of it with looser rules or fewer jobs.

Dropping a job is a relaxation only if the set-ups keep the triangle inequality: a short job can be
the quickest way from one family to another. So each set-up is first cut to its shortest path
through the dropped jobs. Then any schedule of the whole, without those jobs, is one of the part.

Where set-ups carry over, a dropped job can also have run in an earlier period, and then only the
last step of such a path counts. That leaves little of the set-ups, so `starting_afresh` gives a
second relaxation, which keeps them within a period and has the cheapest at its start.

In a plant, each machine's set-ups are relaxed by themselves, through the jobs that it can run.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np

from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.per_machine import with_machine_rules
from jitpm_milp.problem.limits import MAX_FAMILIES
from jitpm_milp.problem.misfits.least_setups import carried_setups, carries_over, initial_setups
from jitpm_milp.problem.numbers import Number, exact

_MAX_PATH_STEPS = 2 * 10**7
"""Past so many steps, shortest paths would use up the time in which a test must answer."""

LATER_START = "later_start"
EARLIER_START = "earlier_start"
"""The two ways to loosen a fixed start: the job may then start so much later, or earlier, too."""

JOB_RULES = ("release_date", "deadline", LATER_START, EARLIER_START)
"""What a `RuleChange` can loosen for a single job."""


class FeasibilityProblem(NamedTuple):
    """Is there a schedule of `instance` that ends by `max_makespan`, or for None, at all?"""

    instance: Instance
    max_makespan: Fraction | None = None


class RuleChange(NamedTuple):
    """A rule to loosen, by the name of its field, or `max_makespan`, or one of `JOB_RULES`.

    One of those is the rule of the `job` with this id, or for None, of every job.
    """

    field: str
    job: str | None = None


def loosened(
    problem: FeasibilityProblem, changes: Iterable[RuleChange], amount: Fraction | None = None
) -> FeasibilityProblem:
    """`problem` with these rules loosened by `amount`, in their own unit, or for None, dropped.

    The set-ups can only be dropped. Without `initial_family`, the first job needs no set-up.
    """
    instance, limit = problem
    wanted = set(changes)

    def moved(value: Number | None, field: str, job: str | None = None, sign: int = 1) -> Any:
        if value is None or wanted.isdisjoint([(field, job), (field, None)]):
            return value
        return None if amount is None else exact(value) + sign * amount

    def with_dates(job: Job) -> Job:
        release = moved(job.release_date, "release_date", job.id, -1)
        job = replace(job, release_date=release, deadline=moved(job.deadline, "deadline", job.id))
        first = moved(job.fixed_start, EARLIER_START, job.id, -1)
        last = moved(job.fixed_start, LATER_START, job.id)
        return job if first == last == job.fixed_start else _starting(instance, job, first, last)

    named = {job for field, job in wanted if field in JOB_RULES}
    jobs = [with_dates(job) if named & {None, job.id} else job for job in instance.jobs]

    def rules(own: Instance) -> dict[str, Any]:
        most = {"max_jobs_per_period": moved(own.max_jobs_per_period, "max_jobs_per_period")}
        if ("setup_times", None) in wanted:
            return most | {"setup_times": {}, "first_setup_times": {}}
        if ("initial_family", None) in wanted:
            first = own.whole.first_setup_times
            return most | _setup_rules(own, jobs, own.whole.setup_times, first, [0] * len(first))
        return most

    instance = with_machine_rules(instance, rules, jobs=jobs)
    return FeasibilityProblem(instance, moved(limit, "max_makespan"))


def without_costs(instance: Instance) -> Instance:
    """A copy with the same orders and periods allowed, in which every schedule costs nothing.

    Waiting goes too, since a job that starts as early as it can breaks no rule that a later start
    would keep.
    """
    jobs = [
        replace(job, due_date=0, earliness_weight=0, tardiness_weight=0) for job in instance.jobs
    ]
    return with_machine_rules(instance, lambda _: {"wait_step": None}, jobs=jobs)


def starting_afresh(problem: FeasibilityProblem) -> FeasibilityProblem:
    """A relaxation of `problem` in which no set-up carries over; itself if none does anyway.

    Each period but the first begins with whichever set-up suits its first job best.
    """

    def rules(own: Instance) -> dict[str, Any]:
        if not carries_over(own):
            return {}
        whole = own.whole
        initial = initial_setups(own) or whole.first_setup_times
        first = carried_setups(own, [initial, whole.first_setup_times])
        setups = _setup_rules(own, own.jobs, whole.setup_times, first, initial)
        return setups | {"setups_carry_over": "never"}

    separate = with_machine_rules(problem.instance, rules)
    return problem if separate is problem.instance else problem._replace(instance=separate)


def with_jobs(problem: FeasibilityProblem, kept: Collection[int]) -> FeasibilityProblem:
    """A relaxation of `problem` that has only the jobs at these places."""
    instance = problem.instance
    jobs = [instance.jobs[at] for at in sorted(kept)]

    def rules(own: Instance) -> dict[str, Any]:
        if not own.setup_families:
            return {}
        *setups, first = _shortest_setups(own, set(kept))
        state = own.whole.initial_family
        return _setup_rules(own, jobs, setups, first, None if state is None else setups[state])

    return problem._replace(instance=with_machine_rules(instance, rules, jobs=jobs))


def _starting(instance: Instance, job: Job, first: Number | None, last: Number | None) -> Job:
    """`job` without its fixed start, and with dates that let it start from `first` to `last`.

    In a plant, they let it start later too on a machine where it then ends sooner than on another.
    """
    deadlines = [] if job.deadline is None else [exact(job.deadline)]
    place = instance.index_of[job.id]

    def latest_end(own: Instance) -> int:
        working = own.working_time
        begun = working.worked(exact(last) * own.whole.time_scale // 1 + 1)
        done = begun - 1 + own.whole.jobs[place][0]
        return working.end_of(min(done, working.total or done)) if begun else 0

    if last is not None:
        end = max(latest_end(own) for own in instance.by_machine if own.eligible[place])
        deadlines.append(instance.whole.exact_time(end))
    release = max(exact(job.release_date), exact(first or 0))
    return replace(
        job, fixed_start=None, release_date=release, deadline=min(deadlines, default=None)
    )


def _setup_rules(
    instance: Instance,
    jobs: Sequence[Job],
    setups: Sequence[Sequence[int]],
    first: Sequence[int],
    initial: Sequence[int] | None,
) -> dict[str, Any]:
    """A machine's fields for these `jobs` and rows of set-ups, by family as in `instance.whole`.

    The row `initial` gets a family that no job has.
    """
    whole = instance.whole
    families = ((whole.families[instance.index_of[job.id]], str(job.family)) for job in jobs)
    names = {family: name for family, name in families if family}

    def named(row: Sequence[int]) -> dict[str, Fraction]:
        return {name: whole.exact_time(row[to]) for to, name in names.items()}

    rows = {name: named(setups[family]) for family, name in names.items()}
    state = None
    if initial is not None and len(names) == MAX_FAMILIES:
        first = list(map(min, first, initial))
    elif initial is not None:
        taken = {job.family for job in jobs}
        state = next(name for name in map(str, count()) if name not in taken)
        rows[state] = named(initial)
    return {
        "setup_times": rows,
        "first_setup_times": named(first),
        "initial_family": state,
        "initial_setup_left": None,
    }


def _shortest_setups(instance: Instance, kept: Collection[int]) -> list[list[int]]:
    """The least working time from one family to another, through any jobs that are not `kept`.

    This is the algorithm of Floyd and Warshall. The last row is from the start of a period.
    """
    whole = instance.whole
    setups = np.array([*whole.setup_times, whole.first_setup_times], object)
    longest = setups.max()
    dropped = [at for at in compress(count(), instance.eligible) if at not in kept]
    if dropped and carries_over(instance):
        last_steps = setups[sorted({whole.families[at] for at in dropped})].min(axis=0)
        return np.minimum(setups, last_steps).tolist()  # type: ignore[no-any-return]
    shortest: dict[int, int] = {}
    for at in dropped:
        if (length := whole.jobs[at][0]) < shortest.get(whole.families[at], longest):
            shortest[whole.families[at]] = length
    if len(shortest) * setups.size > _MAX_PATH_STEPS:
        # Every path holds at least one dropped job, which gives a weaker bound at once.
        return np.minimum(setups, min(shortest.values())).tolist()  # type: ignore[no-any-return]
    # Machine integers are quicker, if a sum of three still fits.
    setups = setups.astype(np.int64) if longest < 2**61 else setups
    for family, length in shortest.items():
        setups = np.minimum(setups, setups[:, [family]] + length + setups[family])
    return setups.tolist()  # type: ignore[no-any-return]
