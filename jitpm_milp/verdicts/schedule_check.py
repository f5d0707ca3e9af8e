"""Checks a claimed schedule against the instance, and its stated figures against the schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, groupby
from typing import Any, NamedTuple

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.answers.schedule import Schedule, ScheduledJob
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, exact, show
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, JobClaim, Value
from jitpm_milp.verdicts.figures import Precision, Precisions, shown
from jitpm_milp.verdicts.stated_times import meant_starts, period_of

Rows = Sequence[tuple[JobClaim, ScheduledJob]]
"""What is claimed of each job beside what is true of it, in running order."""

_Periods = dict[int, list[JobClaim]]
"""The entries of each period (from 1) of one machine, in running order."""

_CARRIED = "it would be right if each period started afresh, but setups_carry_over is {}"
_INITIAL = "it would be right if the machine had no set-up at the start, but it has"
_BOTH = "it would be right if the machine had no set-up at the start and none carried over"


class ScheduleCheck(NamedTuple):
    """The outcome of checking one claimed schedule.

    If rules are `broken`, there is no `schedule`. Otherwise `misstated` has a sentence for each
    wrong figure, and `rounded` says whether a figure was right only up to its printed digits.
    """

    schedule: Schedule | None
    broken: Sequence[str] = ()
    misstated: Sequence[str] = ()
    rounded: bool = False

    @property
    def is_true(self) -> bool:
        """Whether the claim has no fault."""
        return not (self.broken or self.misstated)


class ScheduleChecker:
    """Checks the schedules of `front`, within the precision to which that front was printed.

    All true figures come from `Schedule`, so nothing here shares arithmetic with a solver.
    """

    def __init__(self, instance: Instance, front: ClaimedFront) -> None:
        self._instance = instance
        self._machines = {own.machine_id: own for own in instance.by_machine}
        self._front = front
        self._rounded = False
        self.precisions = Precisions.of(front, instance)

    def explained(self, claim: Claim) -> ScheduleCheck:
        """`check`, and for a faulty claim also the rule without which it would have no fault."""
        found = self.check(claim)
        if found.is_true:
            return found
        hints = [hint for hint, other in self._without_state if other.check(claim).is_true][:1]
        if found.broken:
            return found._replace(broken=[*hints, *found.broken])
        return found._replace(misstated=[*hints, *found.misstated])

    def check(self, claim: Claim) -> ScheduleCheck:
        """Check the schedule of `claim`, and then its figures."""
        self._rounded = False
        machines, broken = self._placed(claim.entries or ())
        broken += claim.faults
        if any(entry.machine not in machines for entry in claim.entries or ()):
            return ScheduleCheck(None, broken)  # those jobs would also be called missing
        entries = [entry for periods in machines.values() for entry in chain(*periods.values())]
        ids: Any = {
            machine: {number: [entry.job for entry in run] for number, run in periods.items()}
            for machine, periods in machines.items()
        }
        try:
            schedule = Schedule(self._instance, ids.get(None, ids), self._starts(machines, entries))
        except InputError as error:
            # Times are not compared then: one missing job would make all after it seem to wait.
            return ScheduleCheck(None, [*broken, *error.faults])
        rows = list(zip(entries, schedule, strict=True))
        if broken := [*broken, *self._gaps(rows)]:
            return ScheduleCheck(None, broken)
        misstated = list(self._misstated(claim, schedule, rows))
        untimed = all(entry.start is None and entry.end is None for entry, _ in rows)
        if misstated and untimed and "wait_step" in self._instance.rules:
            misstated.append("it gives no start times, so no job was taken to wait")
        return ScheduleCheck(schedule, (), misstated, self._rounded)

    @cached_property
    def _without_state(self) -> list[tuple[str, "ScheduleChecker"]]:
        """Checkers for a machine that forgets its set-up, as another program may take it to."""
        instance = self._instance
        keeping = (own for own in instance.by_machine if "setups_carry_over" in own.rules)
        mode = next((own.setups_carry_over for own in keeping), None)
        carried = mode is not None
        afresh = _without(instance, "setups_carry_over") if carried else instance
        forgetful = [(_CARRIED.format(mode), afresh)] * carried
        if any(own.whole.initial_family is not None for own in instance.by_machine):
            bare = (
                _without(each, "initial_family", "initial_setup_left")
                for each in (instance, afresh)
            )
            forgetful += zip((_INITIAL, _BOTH)[: 1 + carried], bare, strict=False)
        return [(hint, ScheduleChecker(other, self._front)) for hint, other in forgetful]

    def _starts(
        self, machines: dict[str | None, _Periods], entries: Sequence[JobClaim]
    ) -> dict[str, Fraction]:
        """The stated starts by job, for `Schedule` to check against the shop rules.

        There are none without such rules, where `_gaps` compares the times, nor if the rows are
        not just the instance's jobs.
        """
        instance = self._instance
        starts = dict[str, Fraction]()
        if instance.rules and sorted(entry.job for entry in entries) == sorted(instance.index_of):
            for machine, periods in machines.items():
                starts.update(meant_starts(self._machines[machine], periods, self.precisions.time))
        return starts

    def _placed(self, entries: Sequence[JobClaim]) -> tuple[dict[str | None, _Periods], list[str]]:
        """The periods of each machine by its id, and faults in machines and period numbers."""
        machines: dict[str | None, _Periods] = {machine: {} for machine in self._machines}
        faults = []
        for entry in entries:
            if (own := self._machines.get(entry.machine)) is None:
                given = "no machine" if entry.machine is None else quoted(entry.machine)
                known = listed([quoted(machine) for machine in self._machines])
                faults.append(f"job {quoted(entry.job)} is on {given}; the machines are {known}")
                continue
            number = period_of(own, entry) if entry.period is None else entry.period
            if number < 1 or number != int(number):
                faults.append(
                    f"{_subject(entry)} is in period {shown(number)}, "
                    "and periods are whole numbers from 1"
                )
            else:
                machines[entry.machine].setdefault(int(number), []).append(entry)
        for run in chain(*(periods.values() for periods in machines.values())):
            if all(entry.start is not None for entry in run):
                run.sort(key=lambda entry: entry.start or 0)
            elif all(entry.end is not None for entry in run):
                run.sort(key=lambda entry: entry.end or 0)
        return {name: dict(sorted(periods.items())) for name, periods in machines.items()}, faults

    def _gaps(self, rows: Rows) -> Iterator[str]:
        """A fault for each job that does not follow on from the one before it in its period."""
        for number, run in groupby(rows, key=lambda pair: pair[1].period):
            event = f"period {number} starts"
            drift = Fraction(0)
            for entry, row in run:
                time = entry.start
                true = row.start
                if time is None:
                    time = entry.end
                    true = row.end
                # Under the shop rules `Schedule` has judged the starts, and only rounding is noted.
                fits = self._fits(self.precisions.time, time, true, drift)
                if not fits and not self._instance.rules:
                    free = exact(row.start) + drift
                    drift = Fraction(time or 0) - exact(true)
                    yield _gap(entry.job, exact(row.start) + drift, free, event)
                event = f"job {quoted(entry.job)} ends"

    def _misstated(self, claim: Claim, schedule: Schedule, rows: Rows) -> Iterator[str]:
        """A fault for each stated figure that is not the schedule's."""
        makespans, costs, times, job_costs = self.precisions
        makespan = schedule.exact_makespan
        cost = schedule.exact_cost
        wrong = []
        if not self._fits(makespans, claim.makespan, makespan):
            wrong.append(_wrong("makespan", claim.makespan, makespan))
        if not self._fits(costs, claim.cost, cost):
            wrong.append(_wrong("cost", claim.cost, cost))
        swapped = len(wrong) == 2 and makespans.fits(claim.figures[0], cost)
        if swapped and costs.fits(claim.figures[1], makespan):
            yield "makespan and cost are swapped"
        yield from wrong
        for entry, row in rows:
            if not self._fits(times, entry.end, row.end):
                yield _wrong(f"end of {_subject(entry)}", entry.end, row.end)
            if not self._fits(job_costs, entry.cost, row.cost):
                yield _wrong(f"cost of {_subject(entry)}", entry.cost, row.cost)

    def _fits(
        self, column: Precision, stated: Value | None, true: Number, drift: Number = 0
    ) -> bool:
        """Whether `stated` is absent, or is `true + drift`, perhaps rounded for printing."""
        same = true == (float(stated or 0) if type(true) is float else stated)
        if stated is None or (same and not drift):
            return True
        value = Fraction(str(true)) + Fraction(drift)
        fits = column.fits(stated, value)
        self._rounded |= fits and not column.is_exact(stated, value)
        return fits


def _without(instance: Instance, *names: str) -> Instance:
    """`instance` with these rules left out, on each of its machines too."""
    unset: Any = dict.fromkeys(names)
    machines = [replace(machine, **unset) for machine in instance.machines]
    return replace(instance, **unset, machines=machines)


def _subject(entry: JobClaim) -> str:
    place = "" if entry.machine is None else f" on machine {quoted(entry.machine)}"
    return f"job {quoted(entry.job)}{place}"


def _gap(job: str, start: Fraction, free: Fraction, event: str) -> str:
    facts = f"it starts at {shown(start)} and {event} at {shown(free)}"
    gap = shown(abs(start - free))
    subject = f"job {quoted(job)}"
    if start > free:
        return f"{subject} waits for {gap} where no waiting is allowed: {facts}"
    return f"{subject} starts {gap} too soon: {facts}"


def _wrong(name: str, stated: Value | None, true: Number) -> str:
    return f"the {name} is given as {shown(stated or 0)} and should be {show(true)}"
