"""How a plan differs from the one that it replaces."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from jitpm_milp.problem.answers.schedule import Schedule
from jitpm_milp.problem.numbers import Figure, Number, exact


class JobChange(NamedTuple):
    """One job in the previous plan and in the new one. A new order has no `old_start`."""

    job: str
    old_start: Figure | None
    start: Figure
    moved_by: Figure
    was_late: bool
    is_late: bool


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
        Jobs that had not ended, but are no longer among the orders.
    fixed
        Jobs that keep their times, as they were running or about to start.
    times
        The previous start and end of each job that is in both plans, in the new instance's times.
    late
        Those of them that were late in the previous plan.
    """

    source: str
    point: int
    done: tuple[str, ...]
    dropped: tuple[str, ...]
    fixed: tuple[str, ...]
    times: Mapping[str, tuple[Number, Number]]
    late: tuple[str, ...] = ()

    def compare(self, schedule: Schedule) -> tuple[JobChange, ...]:
        """Each job of `schedule`, in running order, beside its previous times."""
        figure = schedule.instance.time_figure
        late = set(self.late)
        changes = []
        for row, start in zip(schedule, schedule.exact_starts, strict=True):
            old = exact(self.times[row.job][0]) if row.job in self.times else None
            # A job that was running began before time 0, and only its rest is in the schedule.
            moved = 0 if old is None or old < 0 else figure(start - old)
            old_start = None if old is None else figure(old)
            changes.append(
                JobChange(row.job, old_start, row.start, moved, row.job in late, row.tardiness > 0)
            )
        return tuple(changes)
