"""A small week, and what the tests of planning again need to move through it."""

from dataclasses import replace
from datetime import datetime, timedelta

from jitpm_milp import Instance, Job, Point, Result, Schedule
from jitpm_milp.problem.calendar.dates import Calendar
from tests.shop_oracle import plant_schedules, shop_schedules

MONDAY = datetime(2027, 3, 22, 6)
WEEK = Instance(
    [
        Job("a", 3, 4, family="white"),
        Job("b", 4, 9, family="red"),
        Job("c", 2, 12, family="red"),
        Job("d", 2, 12, family="white"),
    ],
    calendar=Calendar(MONDAY, "hours"),
    shifts=[(0, 16, 24)],
    setup_times={"white": {"red": 1}, "red": {"white": 3}},
    first_setup_times={"white": 1, "red": 1},
)
PLAN = Schedule(WEEK, [["a", "b", "c", "d"]])  # a 1-4, b 5-9, c 9-11, d 14-16


def later(instance, hours, *more_jobs):
    """The same orders and calendar, counted from so many hours later."""

    def moved(spans):
        return spans and [(a - hours, b - hours, every) for a, b, every in spans]

    jobs = [
        replace(
            job,
            due_date=job.due_date - hours,
            release_date=job.release_date - hours,
            deadline=None if job.deadline is None else job.deadline - hours,
            fixed_start=None
            if (job.fixed_start or 0) < hours
            else job.fixed_start and job.fixed_start - hours,
        )
        for job in instance.jobs
    ]

    def spans(owner):
        return {name: moved(getattr(owner, name)) for name in ("shifts", "closed", "maintenance")}

    machines = [replace(machine, **spans(machine)) for machine in instance.machines]
    calendar = Calendar(instance.calendar.start + timedelta(hours=hours), "hours")
    return replace(
        instance, jobs=[*jobs, *more_jobs], calendar=calendar, machines=machines, **spans(instance)
    )


def result_of(schedule, changes=None):
    return Result(schedule.instance, "heuristic", (Point(schedule),), changes=changes)


def front(instance):
    for _, _, rows in (plant_schedules if instance.machines else shop_schedules)(instance):
        order, periods, starts, _, *machines = zip(*rows, strict=True)
        yield Schedule.from_order(instance, order, periods, starts, *machines)


def times(schedule):
    return {row.job: (row.start, row.end) for row in schedule}
