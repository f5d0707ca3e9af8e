"""The usual slips in a table of schedules: each is named, and the table read as it was meant."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.ticks import Ticks
from jitpm_milp.runtime.progress import Notify
from jitpm_milp.verdicts.claims import Claim, Entry, Front, Value
from jitpm_milp.verdicts.figures import Columns
from jitpm_milp.verdicts.inspection import Inspector
from jitpm_milp.verdicts.spelling import respelt

_SAMPLE = 12


def as_meant(front: Front, instance: Instance, ticks: Ticks, notify: Notify) -> Front:
    """The front with its ids, periods and times in the instance's terms."""

    def tell(text: str) -> None:
        notify(f"{front.name}: {text}")

    entries = [entry for claim in front.claims for entry in claim.entries or ()]
    if not entries:
        return front
    if aliases := _aliases({entry.job for entry in entries}, instance, tell):
        front = _changed(front, lambda entry: entry._replace(job=aliases.get(entry.job, entry.job)))
    if all(claim.label is None for claim in front.claims) and len(front.claims) == 1:
        repeats = min(Counter(entry.job for entry in entries).values())
        if repeats > 1:
            tell(f"each job is there {repeats} times or more; a point column tells schedules apart")
    cycle = ticks.cycle * ticks.time_unit
    readings = [(False, False), (True, False), (False, True), (True, True)]
    if any(entry.period == 0 for entry in entries):
        readings = [(not from_zero, relative) for from_zero, relative in readings]
    sample = replace(front, claims=[claim for claim in front.claims if claim.entries][:_SAMPLE])

    def score(way: tuple[bool, bool]) -> int:
        return _sound(_changed(sample, _reading(cycle, *way)), instance, ticks)

    # The first reading wins a tie, so another one needs figures in the file that speak for it.
    from_zero, relative = readings[0]
    if score(readings[0]) < len(sample.claims):
        from_zero, relative = max(readings, key=score)
    if from_zero:
        tell("periods are counted from 0, and were read so; jitpm counts them from 1")
    if relative:
        tell("times are counted from each period's start, and were read so")
    return _changed(front, _reading(cycle, from_zero, relative)) if from_zero or relative else front


def _reading(cycle: Fraction, from_zero: bool, relative: bool) -> Callable[[Entry], Entry]:
    def moved(time: Value | None, period: Value) -> Value | None:
        if time is None or not relative:
            return time
        opening = (Fraction(period) - 1) * cycle
        if isinstance(time, Fraction) or 10**9 % opening.denominator:
            return Fraction(time) + opening
        return time + Decimal(opening.numerator) / opening.denominator

    def read(entry: Entry) -> Entry:
        if entry.period is None:
            return entry
        period = entry.period + from_zero
        start, end = moved(entry.start, period), moved(entry.end, period)
        return Entry(entry.job, period, start, end, entry.cost)

    return read


def _sound(front: Front, instance: Instance, ticks: Ticks) -> int:
    inspector = Inspector(instance, Columns.of(front, ticks))
    return sum(not (i.broken or i.misstated) for i in map(inspector.inspect, front.claims))


def _changed(front: Front, change: Callable[[Entry], Entry]) -> Front:
    def changed(claim: Claim) -> Claim:
        return claim._replace(entries=claim.entries and [*map(change, claim.entries)])

    return replace(front, claims=[*map(changed, front.claims)])


def _aliases(names: set[str], instance: Instance, tell: Notify) -> dict[str, str]:
    """The jobs meant by names that are no ids: 7 for 007, or a job's place in the instance."""
    ids, strange = list(instance.index_of), names - instance.index_of.keys()
    if not strange:
        return {}
    aliases = respelt(strange, instance.index_of)
    if len(aliases) < len(strange) and (numbered := _numbered(names, ids)):
        first = min(numbered, key=int)
        tell(f"jobs are numbered from {first} and were read so, in the instance's order")
        return numbered
    for name in list(aliases)[:1]:
        tell(f"ids are spelt another way: {quoted(name)} is read as {quoted(aliases[name])}")
    return aliases


def _numbered(names: set[str], ids: Sequence[str]) -> dict[str, str] | None:
    for first in (1, 0):
        numbered = {str(number): job for number, job in enumerate(ids, first)}
        if names == numbered.keys():
            return numbered
    return None
