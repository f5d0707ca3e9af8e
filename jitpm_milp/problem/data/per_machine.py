"""Changing rules and processing times machine by machine, alike for one machine and for a plant."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.machine import Machine
from jitpm_milp.problem.numbers import Number

Times = Mapping[Any, Number]
"""A job's time by the id of each machine that it can use. The only machine has the id None."""


def with_machine_rules(
    instance: Instance, rules_of: Callable[[Instance], Mapping[str, Any]], **others: Any
) -> Instance:
    """A copy in which each entry of `by_machine` has the fields that `rules_of` gives for it.

    The `others` are fields of the instance as a whole, such as its jobs.
    """
    given = list(map(rules_of, instance.by_machine))
    names = {name for rules in given for name in rules}
    if not (names or others):
        return instance
    merged = [
        {name: rules.get(name, getattr(own, name)) for name in names}
        for own, rules in zip(instance.by_machine, given, strict=True)
    ]
    shared = merged[0]
    if all(rules == shared for rules in merged):
        merged = [_defaults(Machine, names)] * len(merged)
    else:  # a machine cannot undo a rule of the plant, so the plant gives it up
        shared = _defaults(Instance, names)
    machines = [
        replace(each, **rules) for each, rules in zip(instance.machines, merged, strict=False)
    ]
    return replace(instance, machines=machines, **shared, **others)


def by_id(instance: Instance) -> dict[str | None, Instance]:
    """The entries of `by_machine` by their ids."""
    return {own.machine_id: own for own in instance.by_machine}


def alone(own: Instance, jobs: Sequence[Job], **others: Any) -> Instance:
    """An instance without machines that has the rules of the machine `own`, and these `jobs`."""
    values = {field.name: getattr(own, field.name) for field in fields(Instance)}
    values.update(others, jobs=jobs)
    return Instance(**values)


def times_of(job: Job, instance: Instance) -> Times:
    """The processing time of `job` on each machine of `instance` that it can use."""
    return job.machines or {own.machine_id: job.processing_time for own in instance.by_machine}


def only_machine(job: Job, instance: Instance) -> str | None:
    """The id of the machine of a plant that `job` must use; None if it has a choice."""
    times = times_of(job, instance)
    return next(iter(times)) if len(times) == 1 else None


def with_times(job: Job, times: Times, **others: Any) -> Job:
    """A copy of `job` for just the machines of `times`, and with the `others` of its fields."""
    if None in times:
        return replace(job, processing_time=times[None], **others)
    return replace(job, processing_time=None, machines=times, **others)  # type: ignore[arg-type]


def _defaults(owner: Any, names: set[str]) -> dict[str, Any]:
    return {field.name: field.default for field in fields(owner) if field.name in names}
