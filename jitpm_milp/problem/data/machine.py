"""A machine of a plant, with the rules in which it differs from the others."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any

from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.checks import PERIOD_CHECKS, RULE_CHECKS, store, text_faults
from jitpm_milp.problem.data.fields import DURATION, LABEL, MOMENT, SPANS
from jitpm_milp.problem.data.setups import CarryOver
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_JOBS_TIMES_MACHINES, MAX_MACHINES
from jitpm_milp.problem.numbers import Number


@dataclass(frozen=True)
class Machine:
    """One machine of a plant. Its `id` is text, unique in its instance.

    Every other parameter is that of `Instance` with the same name. One that is left out has the
    instance's value. One that is given replaces it, but `closed` and `maintenance` add to it.
    """

    id: str = field(metadata=LABEL)
    _: KW_ONLY
    period_length: Number | None = field(default=None, metadata=DURATION)
    maintenance_duration: Number | None = field(default=None, metadata=DURATION)
    max_jobs_per_period: int | None = None
    shifts: Sequence[Span] | None = field(default=None, metadata=SPANS)
    closed: Sequence[Span] = field(default=(), metadata=SPANS)
    maintenance: Sequence[Span] = field(default=(), metadata=SPANS)
    jobs_may_pause: bool | None = None
    wait_step: Number | None = field(default=None, metadata=DURATION)
    wait_offset: Number | None = field(default=None, metadata=MOMENT)
    setup_times: Mapping[str, Mapping[str, Number]] | None = field(default=None, metadata=DURATION)
    first_setup_times: Mapping[str, Number] | None = field(default=None, metadata=DURATION)
    setups_carry_over: CarryOver | None = None
    initial_family: str | None = None
    initial_setup_left: Number | None = field(default=None, metadata=DURATION)
    initial_job_count: int | None = None

    def __post_init__(self) -> None:
        faults = [*text_faults(self.id, "id")]
        if not faults and not self.id.strip():
            faults.append("id must not be empty")
        checks = PERIOD_CHECKS | RULE_CHECKS
        given = {*self.own_values, "closed", "maintenance"}
        faults += store(self, {name: check for name, check in checks.items() if name in given})
        if (self.period_length is None) != (self.maintenance_duration is None):
            faults.append("give period_length and maintenance_duration together, or neither")
        raise_faults(f"machine {str(self.id)[:60]!r}: {fault}" for fault in faults)

    def __repr__(self) -> str:
        own = "".join(f", {name}={value!r}" for name, value in self.own_values.items())
        return f"Machine({self.id!r}{own})"

    @property
    def own_values(self) -> dict[str, Any]:
        """The rules that were given for this machine, by name."""
        values = ((each, getattr(self, each.name)) for each in fields(self)[1:])
        return {each.name: value for each, value in values if value is not each.default}


def checked_machines(given: Any, jobs: Sequence[Any]) -> tuple[Machine, ...]:
    """`given` as a tuple, if it is within the limits and has every machine that `jobs` name."""
    machines = tuple(given) if isinstance(given, list | tuple) else (given,) if given else ()
    if not all(isinstance(machine, Machine) for machine in machines):
        raise InputError("machines must be a list of Machine objects")
    if len(machines) > MAX_MACHINES:
        raise InputError(f"{len(machines):,} machines are past the limit of {MAX_MACHINES}")
    if len(machines) * len(jobs) > MAX_JOBS_TIMES_MACHINES:
        raise InputError(
            f"{len(jobs):,} jobs on {len(machines)} machines are past the limit of "
            f"{MAX_JOBS_TIMES_MACHINES:,} pairs of a job and a machine"
        )
    counts = Counter(machine.id for machine in machines)
    raise_faults(
        f"machine id {name[:60]!r} is used {count} times; ids must be unique"
        for name, count in counts.items()
        if count > 1
    )
    known = ", ".join(repr(name[:60]) for name in counts)
    remedy = f"the machines are {known}" if counts else "the instance lists no machines"
    raise_faults(
        f"job {job.id[:60]!r}: there is no machine {name[:60]!r}; {remedy}"
        for job in jobs
        for key in ("machines", "full_times")
        for name in getattr(job, key, None) or ()
        if name not in counts
    )
    return machines
