"""What the terminal, the page and the plots all say in the same words."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from jitpm_milp.files.access import listed
from jitpm_milp.files.dates import WEEKDAYS, date_at, date_text, weekday
from jitpm_milp.problem.answers.changes import ordered_family
from jitpm_milp.problem.answers.result import Point, Result
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.report.money import CostFormat

MOST_NAMED = 12
"""How many jobs or days a sentence names before it counts the rest."""

_UNIT_SYMBOLS = dict(zip(TIME_UNITS, ("ms", "s", "min", "h", "d", "wk"), strict=True))
"""Each unit of time in short."""

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
"""Control characters, separators of lines and paragraphs, marks of direction, and surrogates."""


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that it cannot steer a terminal."""
    return _STEERING.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(number: int, noun: str) -> str:
    """As in '1 job' and '1,200 jobs'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unit_name(instance: Instance, time: Number) -> str:
    """The instance's unit as it stands after `time`: 'hour', 'hours', or '' if it has none."""
    return instance.calendar.time_unit.removesuffix("s" * (time == 1)) if instance.calendar else ""


def unit_symbol(instance: Instance) -> str:
    """The instance's unit in short, such as 'h'; empty if it has none."""
    return _UNIT_SYMBOLS[instance.calendar.time_unit] if instance.calendar else ""


def date_words(instance: Instance, time: Number) -> str:
    """As in 'Fri 2027-03-12 22:00'; empty if the instance has no date for `time`."""
    calendar = instance.calendar
    return f"{weekday(calendar, time)} {date_text(calendar, time)}".strip() if calendar else ""


def duration_words(instance: Instance, time: Number) -> str:
    """As in '1 d 2 h 30 min'. Less than a minute, or a time without a calendar, is a number."""
    calendar = instance.calendar
    minutes = time * TIME_UNITS[calendar.time_unit].total_seconds() / 60 if calendar else 0
    if minutes < 1:
        return f"{float(time):.9g} {unit_symbol(instance)}".strip()
    hours, minute = divmod(round(minutes), 60)
    parts = zip((*divmod(hours, 24), minute), ("d", "h", "min"), strict=True)
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def machine_summary(instance: Instance, jobs: Sequence[Job]) -> str:
    """One line on the number of jobs, on when the machines work, and on each rule in use.

    `jobs` are those of the instance, as they are shown.
    """
    parts = [counted(len(instance.jobs), "job")]
    if instance.machines:
        parts[0] += f" on {counted(len(instance.machines), 'machine')}"
    parts += [
        words + f" ({machines})" * bool(machines)
        for words, machines in said_of_machines(instance, _machine_rules).items()
    ]
    counts = {
        "release date": sum(job.release_date > 0 for job in jobs),
        "deadline": sum(job.deadline is not None for job in jobs),
        "fixed start": sum(job.fixed_start is not None for job in jobs),
    }
    parts += [counted(count, noun) for noun, count in counts.items() if count]
    return ", ".join(parts + [f"from {date_words(instance, 0)}"] * bool(instance.calendar))


def said_of_machines(
    instance: Instance, phrases: Callable[[Instance], Iterable[str]]
) -> dict[str, str]:
    """The `phrases` of all machines, each with the list of those that it is true of.

    That list is empty for a phrase that is true of all.
    """
    owners: dict[str, list[str]] = {}
    for each in instance.by_machine:
        for phrase in phrases(each):
            owners.setdefault(phrase, []).append(printable(each.machine_id or ""))
    count = len(instance.by_machine)
    return {phrase: listed(own) * (len(own) < count) for phrase, own in owners.items()}


def _machine_rules(machine: Instance) -> list[str]:
    def span(time: Number | None) -> str:
        return f"{show(time or 0)} {unit_name(machine, time or 0)}".strip()

    limit = machine.max_jobs_per_period
    families = len({ordered_family(family) for family in machine.setup_families if family})
    step = duration_words(machine, machine.wait_step or 0)
    if machine.wait_offset:
        step += f" (the first after {duration_words(machine, machine.wait_offset)})"
    rules = {
        f"periods of {span(machine.period_length)}": machine.period_length,
        f"maintenance of {span(machine.maintenance_duration)}": machine.period_length,
        f"at most {counted(limit or 0, 'job')} a period": limit,
        "shifts": machine.shifts,
        "closed times": machine.closed,
        "planned maintenance": machine.maintenance,
        "jobs may pause": machine.jobs_may_pause,
        f"waiting in steps of {step}": machine.wait_step,
        f"set-ups for {families:,} {'family' if families == 1 else 'families'}": has_setups(
            machine
        ),
    }
    return [words for words, in_use in rules.items() if in_use]


def has_setups(machine: Instance) -> bool:
    """Whether an entry of `by_machine` has set-up times; it knows its plant's families anyway."""
    return bool(machine.setup_times or machine.first_setup_times)


def holiday_summary(result: Result) -> str | None:
    """The public holidays up to the last end or due date of the result, if there are any."""
    if (calendar := result.instance.calendar) is None:
        return None
    times = [*(job.due_date for job in result.instance.jobs), *(p.makespan for p in result.points)]
    last = date_at(calendar, max(times))
    days = [
        f"{WEEKDAYS[day.weekday()]} {day} {printable(name)}"
        for day, name in calendar.holidays
        if calendar.start.date() <= day and (last is None or day <= last.date())
    ]
    return f"Holidays: {listed(days, MOST_NAMED)}." if days else None


def status_summary(result: Result) -> str:
    """What the status means for this result."""
    cap = result.max_makespan
    points = counted(len(result.points), "point")
    proven = sum(p.proven for p in result.points)
    end = "" if cap is None else date_words(result.instance, cap) or show(cap)
    scope = "" if cap is None else f" up to makespan {show(cap)}"
    if result.status == "infeasible":
        return "proven that no schedule " + ("exists" if cap is None else f"ends by {end}")
    if not result.points:
        when = "before the interruption" if result.interrupted else "in time"
        if result.status == "heuristic":  # its notices say whether one may exist
            return f"no schedule was found{scope}"
        return f"no schedule was found{scope} {when}, though one may exist"
    if result.status == "complete":
        return f"{points}, proven to be the whole front{scope}"
    if "gap" in result.method and not result.method["points"] and result.front_gap is not None:
        return f"{points}{scope}, which match every schedule within {percent_up(result.front_gap)}"
    if proven == len(result.points):
        return f"{points}{scope}, {'each ' * (proven > 1)}proven; the front may have more"
    gap = f", worst gap {percent_up(worst)}" if (worst := result.worst_gap) else ""
    return f"{points}{scope}, {proven or 'none'} proven{gap}; better schedules may exist"


def percent_up(share: Fraction | float) -> str:
    """`share` in percent, rounded up to a tenth, so that no gap looks smaller than it is."""
    tenths = math.ceil(1000 * Fraction(str(share)))
    return f"{max(tenths, 0) / 10:,.1f}".removesuffix(".0") + "%"


def gap_summary(result: Result) -> str | None:
    """How far the worst point may be above the best cost for its makespan, if all are bounded."""
    unproven = [point for point in result.points if not point.proven]
    if not unproven or any(point.lower_bound is None for point in unproven):
        return None
    each = "Each cost" if len(result.points) > 1 else "The cost"
    return f"{each} is {gap_words(result, unproven)} for its makespan."


def gap_words(result: Result, points: list[Point]) -> str:
    """As in 'at most 1.2% above the best possible', for the worst of `points`, which have bounds.

    The share is (cost - bound) / bound, rounded up. Where a bound is 0 or less, it is an amount.
    """
    pairs = [(p.schedule.exact_cost, Fraction(str(p.lower_bound))) for p in points]
    if all(bound > 0 for _, bound in pairs):
        gap = percent_up(max((cost - bound) / bound for cost, bound in pairs))
    else:
        money = CostFormat.of(result)
        gap = money.bound_text(min(bound - cost for cost, bound in pairs)).removeprefix("-")
    return f"at most {gap} above the best possible"


def guarantee_summary(result: Result) -> str | None:
    """The guaranteed hypervolume ratio, rounded down, where it adds to the status."""
    ratio = result.guaranteed_hypervolume_ratio
    if ratio is None or result.status == "complete" or not result.points:
        return None
    share = math.floor(ratio * 1000) / 10
    return f"Guaranteed to reach at least {share:g}% of the true front's hypervolume."
