"""Other conventions in a table of schedules: respelt ids, periods from 0, times within a period.

Each one is named in a notice, and the table is then read as it was meant.
"""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.calendar.availability import period_times
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim, Value
from jitpm_milp.verdicts.schedule_check import ScheduleChecker
from jitpm_milp.verdicts.spelling import respelt

_SAMPLE = 12
"""How many schedules each reading is tried on. A convention holds for the whole table."""


def normalised(front: ClaimedFront, instance: Instance, notify: Notify) -> ClaimedFront:
    """The front with its ids, periods and times in the instance's terms."""

    def tell(text: str) -> None:
        notify(f"{front.name}: {text}")

    if not (entries := front.entries):
        return front
    if aliases := _aliases({entry.job for entry in entries}, instance.index_of, "job", tell):
        front = _changed(front, lambda entry: entry._replace(job=aliases.get(entry.job, entry.job)))
    if instance.machines:
        front = _with_machines(front, instance, tell)
    if [claim.label for claim in front.claims] == [None]:
        repeats = min(Counter(entry.job for entry in entries).values())
        if repeats > 1:
            tell(f"each job is there {repeats} times or more; a point column tells schedules apart")
    readings = [(False, False), (True, False), (False, True), (True, True)]
    if any(entry.period == 0 for entry in entries):
        readings = [(not from_zero, relative) for from_zero, relative in readings]
    sample = replace(front, claims=[claim for claim in front.claims if claim.entries][:_SAMPLE])

    def score(way: tuple[bool, bool]) -> int:
        """How many schedules of the sample have no fault, if they are read this way."""
        read = _changed(sample, _reading(instance, *way))
        # Under the shop rules, a faulty schedule may become feasible just by moving one period on.
        claims = [c for c in read.claims if way[0] == readings[0][0] or _is_anchored(c, way[1])]
        checks = map(ScheduleChecker(instance, read).check, claims)
        return sum(checked.is_true for checked in checks)

    # The first reading wins a tie, so another one needs figures in the file that speak for it.
    from_zero, relative = readings[0]
    if score(readings[0]) < len(sample.claims):
        from_zero, relative = max(readings, key=score)
    if from_zero:
        tell("periods are counted from 0, and were read so; jitpm counts them from 1")
    if relative:
        tell("times are counted from each period's start, and were read so")
    return (
        _changed(front, _reading(instance, from_zero, relative)) if from_zero or relative else front
    )


def _with_machines(front: ClaimedFront, plant: Instance, tell: Notify) -> ClaimedFront:
    """The front with the plant's ids for machines. A job that has no choice need not name one."""
    ids = [machine.id for machine in plant.machines]
    named = {entry.machine for entry in front.entries if entry.machine is not None}
    aliases = _aliases(named, ids, "machine", tell)
    choices = ((job.id, list(job.machines or ids)) for job in plant.jobs)
    only = {job: machines[0] for job, machines in choices if len(machines) == 1}

    def read(entry: JobClaim) -> JobClaim:
        name = entry.machine
        return entry._replace(
            machine=only.get(entry.job) if name is None else aliases.get(name, name)
        )

    return _changed(front, read)


def _is_anchored(claim: Claim, relative: bool) -> bool:
    """Whether a schedule states a figure that depends on how its periods are numbered."""
    rows = claim.entries or ()
    times = [] if relative else [time for row in rows for time in (row.start, row.end)]
    figures = (claim.makespan, claim.cost, *times, *(row.cost for row in rows))
    return any(figure is not None for figure in figures)


def _reading(instance: Instance, from_zero: bool, relative: bool) -> Callable[[JobClaim], JobClaim]:
    """The conversion of a row whose periods count from 0, or whose times are `relative` to them."""
    machines = {own.machine_id: own for own in instance.by_machine}

    def moved(time: Value | None, own: Instance, period: Value) -> Value | None:
        if time is None or not relative or not (times := period_times(own, int(period))):
            return time
        opening = times.start
        if isinstance(time, Fraction) or 10**9 % opening.denominator:
            return Fraction(time) + opening
        return time + Decimal(opening.numerator) / opening.denominator

    def read(entry: JobClaim) -> JobClaim:
        if entry.period is None or (own := machines.get(entry.machine)) is None:
            return entry
        period = entry.period + from_zero
        start = moved(entry.start, own, period)
        end = moved(entry.end, own, period)
        return JobClaim(entry.job, period, start, end, entry.cost, entry.machine)

    return read


def _changed(front: ClaimedFront, change: Callable[[JobClaim], JobClaim]) -> ClaimedFront:
    """A copy of `front` with `change` applied to each row of each schedule."""
    claims = [c._replace(entries=c.entries and [*map(change, c.entries)]) for c in front.claims]
    return replace(front, claims=claims)


def _aliases(names: set[str], ids: Collection[str], kind: str, tell: Notify) -> dict[str, str]:
    """The jobs or machines meant by names that are no ids: 7 for 007, or a place among `ids`."""
    aliases = respelt(names, ids)
    if names - {*ids, *aliases}:
        for first in (1, 0):
            numbered = {str(number): each for number, each in enumerate(ids, first)}
            # A machine may stay unused. But beside an id, an unknown number is a slip.
            is_part = kind == "machine" and names < numbered.keys() and names.isdisjoint(ids)
            if names == numbered.keys() or is_part:
                tell(f"{kind}s are numbered from {first} and were read so, in the instance's order")
                return numbered
    for name in list(aliases)[:1]:
        tell(f"ids are spelt another way: {quoted(name)} is read as {quoted(aliases[name])}")
    return aliases
