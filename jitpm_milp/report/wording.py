"""What the terminal, the page and the plots all say in the same words."""

import math
import unicodedata

from jitpm_milp.files.dates import date_text
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.numbers import Number, show
from jitpm_milp.problem.result import Result

_DIRECTION_MARKS = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(ascii(letter)[1:-1] if _steers(letter) else letter for letter in text)


def counted(number: int, noun: str) -> str:
    """As in '1 job' and '1,200 jobs'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def unit_name(instance: Instance, time: Number) -> str:
    """The instance's unit as it stands after `time`: 'hour', 'hours', or '' if it has none."""
    return instance.calendar.time_unit.removesuffix("s" * (time == 1)) if instance.calendar else ""


def machine_summary(instance: Instance) -> str:
    """One line on the number of jobs and on when the machine works."""

    def span(time: Number) -> str:
        return f"{show(time)} {unit_name(instance, time)}".strip()

    parts = [
        counted(len(instance.jobs), "job"),
    ]
    if instance.period_length is not None:
        parts.append(f"periods of {span(instance.period_length)}")
        parts.append(f"maintenance of {span(instance.maintenance_duration or 0)}")
    if instance.max_jobs_per_period is not None:
        parts.append(f"at most {counted(instance.max_jobs_per_period, 'job')} a period")
    if instance.calendar:
        parts.append(f"from {date_text(instance.calendar, 0)}")
    return ", ".join(parts)


def status_summary(result: Result) -> str:
    """What the status means for this result."""
    cap = result.max_makespan
    points, proven = counted(len(result.points), "point"), sum(p.proven for p in result.points)
    scope = "" if cap is None else f" up to makespan {show(cap)}"
    if result.status == "infeasible":
        return "proven that no schedule " + ("exists" if cap is None else f"ends by {show(cap)}")
    if not result.points:
        return f"no schedule was found{scope}, though one may exist"
    if result.status == "complete":
        return f"{points}, proven to be the whole front{scope}"
    if proven == len(result.points):
        return f"{points}{scope}, {'each ' * (proven > 1)}proven; the front may have more"
    return f"{points}{scope}, {proven or 'none'} proven; better schedules may exist"


def guarantee_summary(result: Result) -> str | None:
    """The guaranteed hypervolume ratio, rounded down, where it adds to the status."""
    ratio = result.guaranteed_hypervolume_ratio
    if ratio is None or result.status == "complete" or not result.points:
        return None
    share = math.floor(ratio * 1000) / 10
    return f"Guaranteed to reach at least {share:g}% of the true front's hypervolume."


def _steers(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") or letter in _DIRECTION_MARKS
