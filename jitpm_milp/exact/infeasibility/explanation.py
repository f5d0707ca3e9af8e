"""Finds what clashes in an infeasible instance, and what would mend it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from jitpm_milp.exact.infeasibility.conflict import find_conflict
from jitpm_milp.exact.infeasibility.feasibility import FeasibilityTest
from jitpm_milp.exact.infeasibility.overload import Overload, first_overload
from jitpm_milp.exact.infeasibility.relaxation import (
    EARLIER_START,
    JOB_RULES,
    LATER_START,
    FeasibilityProblem,
    RuleChange,
    loosened,
    starting_afresh,
    with_jobs,
    without_costs,
)
from jitpm_milp.exact.infeasibility.remedies import Remedy, least_change
from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Job
from jitpm_milp.problem.data.per_machine import with_machine_rules
from jitpm_milp.problem.misfits.finding import misfits

MAX_CLASHES = 5
"""Each clash takes tests of its own, and a notice that a planner must read."""

_DATES_TRIED = 3
"""Of each kind of date in one clash. Each takes a bisection."""


class Clash(NamedTuple):
    """Jobs (by id) that cannot all be done, with the proof, and changes of their dates.

    The `cause` is an overloaded interval, an infeasible relaxation of the instance, or None for a
    job that fits nowhere. Each of the `remedies` speaks of the whole instance.
    """

    jobs: tuple[str, ...]
    cause: Overload | FeasibilityProblem | None
    remedies: tuple[Remedy, ...] = ()


class Explanation(NamedTuple):
    """What is proven about an instance that has no schedule.

    Attributes
    ----------
    clashes
        Up to `MAX_CLASHES`, of which no two share a job.
    remedies
        Changes of the limits and of all deadlines, each of which alone gives a schedule.
    pausing_helps
        Whether there is a schedule if jobs may pause.
    left_out
        Jobs (by id) without which there is a schedule. They are sought only if nothing else helps.
    dates_cannot_help
        Whether it is proven that there is no schedule even without any job's dates.
    """

    clashes: tuple[Clash, ...]
    remedies: tuple[Remedy, ...] = ()
    pausing_helps: bool = False
    left_out: tuple[str, ...] = ()
    dates_cannot_help: bool = False


def explain(
    problem: FeasibilityProblem, test: FeasibilityTest, is_over: Callable[[], bool] = lambda: False
) -> Explanation:
    """Explain a `problem` that is proven infeasible, as far as `test` decides what it is asked.

    Once the time `is_over`, no more questions are put together, which is slow with many families.
    """
    problem = problem._replace(instance=without_costs(problem.instance))
    if problem.max_makespan is not None:
        if remedy := least_change(problem, RuleChange("max_makespan"), test):
            return Explanation(tuple(_overloads(problem))[:1], remedies=(remedy,))
        if test(unlimited := FeasibilityProblem(problem.instance)) == "infeasible":
            problem = unlimited
    found = list(_overloads(problem)) or list(_conflicts(problem, test))
    alone = len(found) == 1
    clashes = [
        clash._replace(remedies=() if is_over() else _date_remedies(problem, clash, test, alone))
        for clash in found[:MAX_CLASHES]
    ]
    if is_over():
        return Explanation(tuple(clashes))
    instance = problem.instance
    changes = []
    mended = any(remedy.enough for clash in clashes for remedy in clash.remedies)
    if not mended and sum(job.deadline is not None for job in instance.jobs) > 1:
        changes.append(RuleChange("deadline"))
    # Neither a higher limit nor pausing adds working time.
    packing = not any(isinstance(clash.cause, Overload) for clash in found)
    if packing and any(own.max_jobs_per_period for own in instance.by_machine):
        changes.append(RuleChange("max_jobs_per_period"))
    remedies = tuple(filter(None, (least_change(problem, change, test) for change in changes)))
    pausing = with_machine_rules(
        instance, lambda own: {} if own.jobs_may_pause else {"jobs_may_pause": True}
    )
    is_tried = packing and pausing is not instance
    helps = is_tried and isinstance(test(problem._replace(instance=pausing)), Schedule)
    explanation = Explanation(tuple(clashes), remedies, helps)
    return explanation if mended or remedies or helps else _last_resort(problem, explanation, test)


def _last_resort(
    problem: FeasibilityProblem, explanation: Explanation, test: FeasibilityTest
) -> Explanation:
    """`explanation` with whether dates are to blame at all, and which jobs could be left out."""
    instance = problem.instance
    # A running job is the last that one would leave out.
    lengths = {job.id: (job.status != "running", job.processing_time) for job in instance.jobs}
    longest = tuple(max(clash.jobs, key=lengths.__getitem__) for clash in explanation.clashes)
    rest = [job for job in instance.jobs if job.id not in longest]
    answer = rest and test(problem._replace(instance=replace(instance, jobs=rest)))
    undated = loosened(problem, map(RuleChange, JOB_RULES))
    return explanation._replace(
        left_out=longest if isinstance(answer, Schedule) else (),
        dates_cannot_help=undated != problem and test(undated) == "infeasible",
    )


def _overloads(problem: FeasibilityProblem) -> Iterator[Clash]:
    """Each job that fits nowhere, then overloaded intervals that share no job."""
    jobs = problem.instance.jobs
    used = misfits(problem.instance)
    yield from (Clash((jobs[at].id,), None) for at in used)
    for _ in range(len(used), MAX_CLASHES):
        if not (overload := first_overload(*problem, used)):
            return
        yield Clash(tuple(jobs[at].id for at in overload.jobs), overload)
        # An interval that was reported stands for all its jobs, which would only overload it anew.
        used += [*overload.jobs, *overload.others]


def _conflicts(problem: FeasibilityProblem, test: FeasibilityTest) -> Iterator[Clash]:
    """A conflict, and further ones for as long as the other jobs are infeasible too."""
    for _ in range(MAX_CLASHES):
        conflict = find_conflict(problem, test)
        yield Clash(tuple(conflict.instance.index_of), conflict)
        places = problem.instance.index_of
        rest = [at for job, at in places.items() if job not in conflict.instance.index_of]
        if not rest or test(problem := with_jobs(problem, rest)) != "infeasible":
            return


def _date_remedies(
    problem: FeasibilityProblem, clash: Clash, test: FeasibilityTest, alone: bool
) -> tuple[Remedy, ...]:
    """Changes of one date of a job in `clash`: those that suffice, or else those that it needs.

    The least change for the jobs of the clash alone is quick to find, and bounds that for the
    whole instance. Only if the clash is `alone` can one date mend the whole.
    """
    places = [problem.instance.index_of[job] for job in clash.jobs]
    if clash.cause is None and not alone:
        return ()  # its own notice says how soon it could run
    if test(part := with_jobs(problem, places)) != "infeasible":
        separate = with_jobs(starting_afresh(problem), places)
        part = separate if test(separate) == "infeasible" else problem
    remedies = []
    for change in _date_changes([problem.instance.jobs[at] for at in places]):
        bound = least_change(part, change, test)
        if bound and bound.at_least == bound.enough:
            whole = least_change(problem, change, test, bound.at_least) if alone else None
            remedies.append(whole or bound._replace(enough=None))
    sufficient = [remedy for remedy in remedies if remedy.enough]
    return tuple(sorted(sufficient or remedies, key=lambda each: each.enough or each.at_least))


def _date_changes(jobs: Sequence[Job]) -> list[RuleChange]:
    """The latest deadlines and fixed starts and the earliest release dates and fixed starts.

    As a rule, those need to move least.
    """
    ends = sorted((-job.deadline, job.id) for job in jobs if job.deadline is not None)
    starts = sorted((job.release_date, job.id) for job in jobs if job.release_date)
    movable = (job for job in jobs if job.status != "running")
    fixed = sorted((job.fixed_start, job.id) for job in movable if job.fixed_start is not None)
    tried = {
        "deadline": ends,
        LATER_START: fixed[::-1],
        "release_date": starts,
        EARLIER_START: fixed,
    }
    return [
        RuleChange(field, job) for field, dates in tried.items() for _, job in dates[:_DATES_TRIED]
    ]
