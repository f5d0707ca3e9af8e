"""Results built by hand, so that tests of files and pictures need no solver."""

import itertools
import random
from datetime import date, datetime, timedelta
from fractions import Fraction

from jitpm_milp import Instance, Job, Machine, Point, Result, Schedule
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.answers.result import Step
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.data.instance import ClosedOrder

MONDAY = datetime(2027, 3, 22, 6)
CUSTOMERS = ["Müller Maschinenbau GmbH", "Acme", "Nordwind Energie", "Baxter & Cole"]
AWKWARD = ["=1+2", "</script><img src=x>", "$\\frac$", "007"]
AWKWARD += [' a,"b"\n', "'@x", "\x1b[31m", "-5", "Total", "機"]


def dated_result():
    """Periods open at 0, 8 and 16; the points are (3.4, 31.4), (10.2, 17.8) and (18.2, 1.8)."""
    jobs = [Job("Tür", 1.1, 1, 1, 0), Job("=B", 2.2, 19, 2, Fraction(1, 3)), Job("C", 0.1, 0, 0, 2)]
    instance = Instance(jobs, 7.5, 0.5, 3, "press", Calendar(datetime(2027, 3, 12, 22), "hours"))
    plans = [[["C", "Tür", "=B"]], [["C", "Tür"], ["=B"]], [["C", "Tür"], [], ["=B"]]]
    first, second, third = (Schedule(instance, plan) for plan in plans)
    return Result(
        instance,
        "partial",
        (Point(first, False, 20), Point(second, False, None), Point(third, True, third.cost)),
        seconds=0.25,
        method={"formulation": "pattern", "versions": {"jitpm": "0.1.0"}},
        bounds=(Step(3.4, 20), Step(9, 1.8)),
        guaranteed_hypervolume_ratio=0.9349,
        corner=(19.68, 34.36),
        notices=("a notice",),
    )


def ladder(ids, points, name=""):
    """A front whose point n runs every job, one a period, from period n on."""
    jobs = [Job(job, 1 + n % 3, 5 * (n + points), 1, 2) for n, job in enumerate(ids)]
    instance = Instance(jobs, 4, 1, None, name)
    order = range(len(jobs))
    schedules = [
        Schedule.from_order(instance, order, [n + shift for n in order])
        for shift in range(1, points + 1)
    ]
    return Result(instance, "heuristic", tuple(map(Point, schedules)))


def shop_result():
    """A week with every rule, in hours from Monday 22 March 2027 at 06:00.

    The shifts are 06:00 to 14:00, Wednesday is a holiday, and maintenance is on Tuesday at 10:00.
    The first point runs A from 1 to 4, B from 6 to 26 with a pause from 8 to 24, and C from 30
    to 31. In the second, C waits until 73.
    """
    order = {"Customer": "=Acme & Sons", "Part": "<r>007</r>", "Start": "soon"}
    jobs = [
        Job("A", 3, 4, 1, 1, family="white", details=order),
        Job("B", 4, 25, 1, Fraction(10, 3), 5, 27, "red", details={"Part": "Tür"}),
        Job("C", 1, 74, Fraction(1, 48), 1, release_date=30),
    ]
    calendar = Calendar(MONDAY, "hours", ((date(2027, 3, 24), "Founders' Day"),))
    rules = {"shifts": [(0, 8, 24)], "closed": [(42, 66)], "maintenance": [(28, 29)]}
    rules |= {"setup_times": {"white": {"red": 2}}, "first_setup_times": {"white": 1}}
    rules |= {"jobs_may_pause": True, "wait_step": 1, "currency": "€"}
    instance = Instance(jobs, name="paint & dry", calendar=calendar, **rules)
    points = [Point(Schedule(instance, [["A", "B"], ["C"]], {"C": at}), True) for at in (30, 73)]
    changes = PlanChanges("monday", 2, ("Z",), (), ("A",), {"A": (1, 4), "B": (4, 8)})
    notices = ("a note", "warning: a time is per piece")
    return Result(instance, "complete", tuple(points), notices=notices, changes=changes)


def carrying_shop(rule="breaks", **state):
    """Shifts of 06:00 to 14:00 from a Monday, with maintenance on Wednesday night.

    The machine starts set up for black. A runs on Monday, B on Tuesday at its fixed start of 10:00,
    C on Wednesday and D on Thursday. Under `breaks` their set-ups take 2, 1, 0 and 0.5 hours.
    """
    jobs = [
        Job("A", 5, 8, family="white"),
        Job("B", 3, 31, family="red", fixed_start=28),
        Job("C", 6, 56, family="red"),
        Job("D", 4, 80, family="white"),
    ]
    times = {"black": {"white": 2}, "white": {"red": 1}, "red": {"white": 3}}
    rules = {"shifts": [(0, 8, 24)], "maintenance": [(60, 62)], "setup_times": times}
    rules |= {"first_setup_times": {"white": 0.5, "red": 0.5}, "setups_carry_over": rule}
    rules |= {"initial_family": "black"} | state
    instance = Instance(jobs, name="press", calendar=Calendar(MONDAY, "hours"), **rules)
    schedule = Schedule(instance, [["A"], ["B"], ["C"], ["D"]])
    return Result(instance, "heuristic", (Point(schedule),))


def plant_result():
    """Three machines from a Monday at 06:00. P1 works 8 hours a day, '=P2' 4, and P3 has no job.

    P1 changes over from 0 to 2, and runs A until 5 and B from 24 to 28. C takes 3 hours on '=P2',
    from 0 in the first point, and from 48 in the second.
    """
    jobs = [
        Job("A", 3, 5, family="white", machines=["P1"], details={"Part": "Cap"}),
        Job("B", 4, 27, family="white"),
        Job("C", due_date=51, family="red", machines={"P1": 2, "=P2": 3}),
    ]
    machines = [
        Machine("P1", initial_family="red", setup_times={"red": {"white": 2}}),
        Machine("=P2", shifts=[(0, 4, 24)], maintenance=[(25, 26)], wait_step=1),
        Machine("P3"),
    ]
    calendar = Calendar(MONDAY, "hours")
    rules = {"shifts": [(0, 8, 24)], "setups_carry_over": "breaks", "machines": machines}
    instance = Instance(jobs, name="presses", calendar=calendar, **rules)
    plans = [{"P1": [["A"], ["B"]], "=P2": {period: ["C"]}} for period in (1, 4)]
    return Result(instance, "heuristic", tuple(Point(Schedule(instance, plan)) for plan in plans))


def facts_result():
    """A replan in which A has run since 04:00, ahead of its plan, B is frozen, and C and D swap."""
    jobs = [
        Job("A", 2, 2, fixed_start=0, status="running", actual_start=-2),
        Job("B", 1, 3, fixed_start=2, status="frozen"),
        Job("C", 1, 5),
        Job("D", 1, 4),
    ]
    closed = [ClosedOrder("X-1", "done", actual_end=-2), ClosedOrder("X-2", "cancelled")]
    instance = Instance(jobs, calendar=Calendar(MONDAY, "hours"), closed_orders=closed)
    times = {"A": (1, 2), "B": (2, 3), "C": (3, 4), "D": (4, 5)}
    done = ("X-1", "X-3")
    changes = PlanChanges(
        "friday", 1, done, ("X-2",), ("A", "B"), times, assumed=("X-3",), kept_order=((5, 77),)
    )
    return Result(instance, "heuristic", (Point(Schedule(instance, ["ABDC"])),), changes=changes)


def scenario(days_later, unit, name="line"):
    """One job of 2 hours that is due on Friday at 08:00, and costs 1 for each hour early.

    The plan starts so many days after Monday at 06:00, and has a point for each day until Friday,
    which ends at 08:00. So in every scenario Wednesday's point costs 48.
    """
    hour = {"hours": 1, "minutes": 60}[unit]
    job = Job("A", 2 * hour, (98 - 24 * days_later) * hour, Fraction(1, hour))
    calendar = Calendar(MONDAY + timedelta(days_later), unit)
    instance = Instance([job], 8 * hour, 16 * hour, None, name, calendar)
    days = range(1, 6 - days_later)
    return Result(instance, "heuristic", tuple(Point(Schedule(instance, {n: "A"})) for n in days))


def busy_shop(count, points=12):
    """`count` orders on two shifts with all rules, run in the order of their ids.

    Each later point lets the last job wait a quarter of an hour more, which makes it less early.
    """
    rng, jobs = random.Random(count), []
    for number in range(count):
        due = round(number * 5.6 + rng.uniform(-40, 30)) + 80 * (number == count - 1)
        details = {"Customer": rng.choice(CUSTOMERS), "Part": f"Housing {rng.randint(100, 999)}"}
        details |= {"Quantity": str(rng.randint(5, 400)), "Material": "1.4301", "Drawing": "D-7"}
        window = (number // 2 * (number % 7 == 3), due + 150 if number % 9 == 4 else None)
        length, weights = rng.randint(2, 12) / 4, (Fraction(rng.randint(1, 20), 24), 4.5)
        family = rng.choice(["white", "red"])
        jobs.append(Job(f"WO-{4100 + number}", length, due, *weights, *window, family, details))
    shifts = [(24 * day, 24 * day + (16 if day < 4 else 8), 168) for day in range(5)]
    rules = {"shifts": shifts, "closed": [(90, 114)], "maintenance": [(54, 56, 168)]}
    rules |= {"setup_times": {"white": {"red": 0.25}, "red": {"white": 0.75}}, "wait_step": 0.25}
    calendar = Calendar(MONDAY, "hours", ((date(2027, 3, 26), "Good Friday"),))
    instance = Instance(
        jobs, name="Paint line", calendar=calendar, jobs_may_pause=True, currency="€", **rules
    )
    # A week holds 30 jobs, and the first period ends on Wednesday.
    periods = [1 + (number + 16) // 30 for number in range(count)]
    first = Schedule.from_order(instance, range(count), periods)
    steps = (first[-1].start + step / 4 for step in itertools.count())
    working = (time for time in steps if instance.working_time.is_working(int(4 * time)))
    starts = [[None] * (count - 1) + [time] for time in itertools.islice(working, points)]
    schedules = [Schedule.from_order(instance, range(count), periods, own) for own in starts]
    notices = ("left out: row 3 ('Total')", "warning: 'Cycle time' was multiplied by 'Quantity'")
    found = tuple(Point(schedule, False, 0.99 * schedule.cost) for schedule in schedules)
    return Result(instance, "partial", found, guaranteed_hypervolume_ratio=0.97, notices=notices)
