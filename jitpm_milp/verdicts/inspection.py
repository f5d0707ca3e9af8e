"""Holding one claimed schedule against the instance, and its figures against the schedule."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.schedule import Schedule
from jitpm_milp.verdicts.claims import Claim, Entry, Value
from jitpm_milp.verdicts.figures import Columns, Precision, shown


class Inspection(NamedTuple):
    """Rules that are `broken`, or else the schedule and the figures that are `misstated`."""

    schedule: Schedule | None
    broken: Sequence[str] = ()
    misstated: Sequence[str] = ()
    rounded: bool = False


class Inspector:
    def __init__(self, instance: Instance, columns: Columns) -> None:
        self._instance, self._whole, self._columns = instance, instance.whole, columns
        self._rounded = False

    def inspect(self, claim: Claim) -> Inspection:
        self._rounded = False
        periods, broken = self._periods(claim.entries or ())
        broken += claim.faults
        try:
            ids = {number: [entry.job for entry in run] for number, run in periods.items()}
            schedule = Schedule(self._instance, ids)
        except InputError as error:
            # Times are not compared then: one missing job would make all after it seem to wait.
            return Inspection(None, [*broken, *error.faults])
        broken += [fault for number in periods for fault in self._gaps(number, periods[number])]
        if broken:
            return Inspection(None, broken)
        misstated = [*self._totals(claim, schedule), *self._rows(periods)]
        return Inspection(schedule, (), misstated, self._rounded)

    def _periods(self, entries: Sequence[Entry]) -> tuple[dict[int, list[Entry]], list[str]]:
        periods: dict[int, list[Entry]] = {}
        faults = []
        for entry in entries:
            number = self._period_at(entry) if entry.period is None else entry.period
            if number < 1 or number != int(number):
                faults.append(
                    f"job {quoted(entry.job)} is in period {shown(number)}, "
                    "and periods are whole numbers from 1"
                )
            else:
                periods.setdefault(int(number), []).append(entry)
        for run in periods.values():
            if all(entry.start is not None for entry in run):
                run.sort(key=lambda entry: entry.start or 0)
            elif all(entry.end is not None for entry in run):
                run.sort(key=lambda entry: entry.end or 0)
        return dict(sorted(periods.items())), faults

    def _period_at(self, entry: Entry) -> int:
        """The period of the job's middle, which rounding cannot move across a border."""
        index, scale = self._instance.index_of.get(entry.job), self._whole.time_scale
        length = 0 if index is None else self._whole.jobs[index][0]
        time, half = (entry.end or 0, -length) if entry.start is None else (entry.start, length)
        top, bottom = time.as_integer_ratio()
        return (2 * top * scale + half * bottom) // (2 * self._whole.cycle * bottom) + 1

    def _gaps(self, number: int, run: list[Entry]) -> Iterator[str]:
        """Each place where a job does not follow on from the one before."""
        scale, before = self._whole.time_scale, None
        planned = (number - 1) * self._whole.cycle
        drift: int | Fraction = 0
        for entry in run:
            length = self._whole.jobs[self._instance.index_of[entry.job]][0]
            time, lead = (entry.end, length) if entry.start is None else (entry.start, 0)
            expected = planned + drift + lead
            if time is not None and not self._fits(self._columns.time, time, expected, scale):
                start = Fraction(time) * scale - lead
                yield self._gap(entry.job, start, planned + drift, number, before)
                drift = start - planned
            planned, before = planned + length, entry.job

    def _gap(self, job: str, start: Fraction, due: Value, number: int, before: str | None) -> str:
        scale, subject = self._whole.time_scale, f"job {quoted(job)}"
        at, free = start / scale, Fraction(due) / scale
        event = f"period {number} starts" if before is None else f"job {quoted(before)} ends"
        facts = f"it starts at {shown(at)} and {event} at {shown(free)}"
        if at > free:
            return f"{subject} waits for {shown(at - free)} where no waiting is allowed: {facts}"
        return f"{subject} starts {shown(free - at)} too soon: {facts}"

    def _totals(self, claim: Claim, schedule: Schedule) -> Iterator[str]:
        figures = (
            ("makespan", claim.makespan, schedule.exact_makespan, self._columns.makespan),
            ("cost", claim.cost, schedule.exact_cost, self._columns.cost),
        )
        wrong = [
            f"the {name} is given as {shown(stated)} and should be {shown(actual)}"
            for name, stated, actual, column in figures
            if stated is not None and not self._fits(column, stated, actual, 1)
        ]
        if len(wrong) == 2 and all(
            column.fits(stated or 0, other)
            for (_, stated, _, column), (_, _, other, _) in zip(figures, figures[::-1], strict=True)
        ):
            yield "makespan and cost are swapped"
        yield from wrong

    def _rows(self, periods: dict[int, list[Entry]]) -> Iterator[str]:
        whole, columns = self._whole, self._columns
        times, costs = whole.time_scale, whole.time_scale * whole.weight_scale
        for number, run in periods.items():
            end = (number - 1) * whole.cycle
            for job, _, _, stated_end, stated_cost in run:
                length, due, alpha, beta = whole.jobs[self._instance.index_of[job]]
                end += length
                if stated_end is not None and not self._fits(columns.time, stated_end, end, times):
                    yield _wrong("end", job, stated_end, Fraction(end, times))
                cost = beta * (end - due) if end > due else alpha * (due - end)
                if stated_cost is not None and not self._fits(
                    columns.job_cost, stated_cost, cost, costs
                ):
                    yield _wrong("cost", job, stated_cost, Fraction(cost, costs))

    def _fits(self, column: Precision, stated: Value, actual: int | Fraction, scale: int) -> bool:
        """Whether `stated` is `actual / scale`, perhaps rounded."""
        top, bottom = stated.as_integer_ratio()
        if top * scale == actual * bottom:
            return True
        value = Fraction(actual, scale)
        fits = column.fits(stated, value)
        self._rounded = self._rounded or (fits and not column.is_exact(stated, value))
        return fits


def _wrong(name: str, job: str, stated: Value, actual: Fraction) -> str:
    return (
        f"the {name} of job {quoted(job)} is given as {shown(stated)} and should be {shown(actual)}"
    )
