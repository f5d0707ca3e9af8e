"""How a plan differs from the one that it replaces."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.data.instance import Job
from jitpm_milp.problem.numbers import Figure, Number, rational

_SET_UP = " (set up)"
"""In results of format version 2, this ends the family of a job whose set-up was behind it."""


class JobChange(NamedTuple):
    """One job in the previous plan and in the new one. A new order has no `old_start`."""

    job: str
    old_start: Figure | None
    start: Figure
    moved_by: Figure
    was_late: bool
    is_late: bool

    @property
    def came_from(self) -> str | None:
        """The id of its previous machine, if it is now on another; else None."""
        return vars(self).get("came_from") if isinstance(self, _Reassigned) else None

    @property
    def has_moved(self) -> bool:
        """Whether it has another start or another machine."""
        return bool(self.moved_by or self.came_from)


class _Reassigned(JobChange):
    """A `JobChange` with room for `came_from`, which leaves the released tuple as it is."""


@dataclass(frozen=True)
class PlanChanges:
    """What a new plan took over from the previous one.

    Attributes
    ----------
    source, point
        Where the previous plan was read, and the number (from 1) of its point.
    done
        Jobs that had ended by the new start, and were left out.
    dropped
        Jobs that had not ended, but are cancelled or no longer among the orders.
    fixed
        Jobs that are held in place, as they are running or frozen.
    times
        The previous start and end of each job that is in both plans, in the new instance's times
        and in the previous order, which in a plant goes machine by machine.
    late
        Those of them that were late in the previous plan.
    assumed
        Those of `done` that no order list has said to be done.
    kept_order
        (makespan, cost) of the best plans found that keep the previous order, rising in makespan.
        It is empty if none was found, and None if none was looked for.
    stated_family
        The initial family that the orders gave, whether it counted or not; in a plant, by machine.
    machines
        In a plant, the previous machine of each job in `times`.
    interrupted
        Jobs that were running on a machine that broke down. What is left of them is free to move.
    """

    source: str
    point: int
    done: tuple[str, ...]
    dropped: tuple[str, ...]
    fixed: tuple[str, ...]
    times: Mapping[str, tuple[Number, Number]]
    late: tuple[str, ...] = ()
    _: KW_ONLY
    assumed: tuple[str, ...] = ()
    kept_order: tuple[tuple[Figure, Figure], ...] | None = None
    stated_family: str | Mapping[str, str] | None = None
    machines: Mapping[str, str] = field(default_factory=dict)
    interrupted: tuple[str, ...] = ()
    # The previous plan and its own changes, for a run that is repeated after overwriting them.
    followed: "tuple[Schedule, PlanChanges | None] | None" = field(
        default=None, compare=False, repr=False
    )
    # These two are not stored: the plans of `kept_order`, and those of the run that is repeated.
    incumbents: tuple[Schedule, ...] = field(default=(), compare=False, repr=False)
    repeated: tuple[Schedule, ...] = field(default=(), compare=False, repr=False)

    def compare(self, schedule: Schedule) -> tuple[JobChange, ...]:
        """Each job of `schedule`, in running order, beside its previous times."""
        figure = schedule.instance.time_figure
        late = set(self.late)
        fixed = set(self.fixed)
        changes = []
        for row, start in zip(schedule, schedule.exact_starts, strict=True):
            old = rational(self.times[row.job][0]) if row.job in self.times else None
            # A job that is running began before time 0, and only its rest is in the schedule.
            moved = 0 if old is None or row.job in fixed else figure(start - old)
            old_start = None if old is None else figure(old)
            change = JobChange(
                row.job, old_start, row.start, moved, row.job in late, row.tardiness > 0
            )
            if (before := self.machines.get(row.job, row.machine)) != row.machine:
                change = _Reassigned(*change)
                vars(change)["came_from"] = before
            changes.append(change)
        return tuple(changes)

    def reordered(self, schedule: Schedule) -> tuple[str, ...]:
        """The fewest old jobs without which `schedule` has the previous order, in running order.

        They are those outside a longest common subsequence of the two orders of each machine.
        """
        places = {job: place for place, job in enumerate(self.times)}
        reordered = []
        for part in schedule.by_machine:
            own = part.instance
            jobs = [own.jobs[index].id for index in part.order if own.jobs[index].id in places]
            same = [job for job in jobs if self.machines.get(job) == own.machine_id]
            staying = _longest_rising(same, places)
            reordered += [job for job in jobs if job not in staying]
        return tuple(reordered)

    def with_kept(self, front: Sequence[Schedule]) -> "PlanChanges":
        """These changes with `front` as the plans that keep the previous order."""
        points = tuple((plan.makespan, plan.cost) for plan in front)
        return replace(self, kept_order=points, incumbents=tuple(front))


def _longest_rising(jobs: Sequence[str], places: Mapping[str, int]) -> set[str]:
    """A longest subsequence of `jobs` along which their `places` rise."""
    ends: list[str] = []  # for each length, the best last job of a rising subsequence
    before: dict[str | None, str | None] = {}
    for job in jobs:
        length = bisect_left(ends, places[job], key=places.__getitem__)
        before[job] = ends[length - 1] if length else None
        ends[length : length + 1] = [job]
    staying = set()
    last = ends[-1] if ends else None
    while last is not None:
        staying.add(last)
        last = before[last]
    return staying


def ordered_family(family: str | None) -> str | None:
    """A family as the orders name it, also in a result of format version 2."""
    return family and family.removesuffix(_SET_UP)


def as_ordered(job: Job, is_held: bool) -> Job:
    """`job` without what holds it in place, if it `is_held` as running or frozen.

    Results of format version 2 hold it by a release date, a deadline and a family of its own.
    """
    if job.status in ("running", "frozen") and job.fixed_start is not None:
        return replace(job, fixed_start=None)
    if is_held and job.fixed_start is None:
        return replace(job, release_date=0, deadline=None, family=ordered_family(job.family))
    return job
