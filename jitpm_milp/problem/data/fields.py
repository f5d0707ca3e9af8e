"""Which fields define a problem. Every hash and comparison of instances derives from here.

The list is that of the dataclasses `Job` and `Instance` themselves. A field counts unless it is
marked as a `LABEL`, so a new field cannot be forgotten.
"""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from jitpm_milp.problem.numbers import exact

LABEL = {"label": True}
"""The metadata of a field that changes neither which schedules exist nor what they cost."""

MOMENT = {"kind": "moment"}
DURATION = {"kind": "duration"}
WEIGHT = {"kind": "weight"}
SPANS = {"kind": "spans"}
"""The metadata of fields that change with the unit or the origin of time.

A duration may be a mapping of durations, and a weight is a cost for each unit of time.
"""

ENDLESS_PERIOD = "endless_period"
"""What `added_rules` calls a machine that has neither a `period_length` nor any span."""

MACHINES = "machines"
"""The rule of a plant, and of each of its machines."""

JOB_NUMBERS = ("processing_time", "due_date", "earliness_weight", "tardiness_weight")
MACHINE_NUMBERS = ("period_length", "maintenance_duration", "max_jobs_per_period")
"""With `JOB_NUMBERS`, the paper's model. Stored hashes spell these fields in this order."""

_NEED_SETUP_TIMES = {"family", "setups_carry_over", "initial_family", "initial_setup_left"}
"""The fields that change no schedule unless there are set-up times."""


def is_label(field: dataclasses.Field[Any]) -> bool:
    """Whether the field is marked as a `LABEL`. It may have a kind as well."""
    return LABEL.items() <= field.metadata.items()


def defining_values(owner: Any) -> dict[str, Any]:
    """The fields of a `Job` or an `Instance` by name, without its labels and its list of jobs."""
    return {
        field.name: getattr(owner, field.name)
        for field in dataclasses.fields(owner)
        if not is_label(field) and field.name != "jobs"
    }


def fields_of_kind(owner: Any, kind: Mapping[str, str]) -> tuple[str, ...]:
    """The names of the fields of `Job` or `Instance` that have the metadata `kind`."""
    fields = dataclasses.fields(owner)
    return tuple(field.name for field in fields if field.metadata.get("kind") == kind["kind"])


def added_fields(owner: Any) -> dict[str, Any]:
    """The fields of a `Job` or an `Instance` beyond the paper's that differ from their defaults."""
    return {
        name: value
        for name, default in _added_defaults(owner.__class__).items()
        if (value := getattr(owner, name)) != default
    }


def rule_names(instance: Any) -> list[str]:
    """The names of the rules beyond the paper's model that `instance` uses.

    A field is no rule where it can change no schedule, as a family does without set-up times.
    """
    names = list(added_fields(instance))
    if instance.period_length is None and not set(names) & set(fields_of_kind(instance, SPANS)):
        names.append(ENDLESS_PERIOD)
    for name, default in _added_defaults(instance.jobs[0].__class__).items():
        if any(getattr(job, name) != default for job in instance.jobs):
            names.append(name)
    idle = set() if instance.setup_families else set(_NEED_SETUP_TIMES)
    if instance.max_jobs_per_period is None:
        idle.add("initial_job_count")
    return [name for name in dict.fromkeys(names) if name not in idle]


def added_rules(instance: Any) -> dict[str, Any]:
    """The fields beyond the paper's model that `instance` uses, as exact data that JSON can hold.

    A field of the jobs has a list with one entry for each job. A hash appends this mapping unless
    it is empty, which keeps the hashes of the paper's instances as they were stored.
    """
    if instance.machines:
        return {MACHINES: [[*all_data(each), list(each.eligible)] for each in instance.by_machine]}
    rules = {}
    for name in rule_names(instance):
        owners = instance.jobs if hasattr(instance.jobs[0], name) else [instance]
        rules[name] = _spelt([getattr(owner, name, True) for owner in owners])
    return rules


def rule_classes(instance: Any) -> tuple[int, ...]:
    """For each job, the first job that agrees with it in every field beyond the paper's model."""
    instance = getattr(instance, "plant", instance)  # twins must agree on every machine
    names = [name for name in instance.rules if hasattr(instance.jobs[0], name)]
    rows = (str(_spelt([getattr(job, name) for name in names])) for job in instance.jobs)
    first: dict[str, int] = {}
    return tuple(first.setdefault(row, job) for job, row in enumerate(rows))


def all_data(instance: Any) -> list[Any]:
    """Every field that defines `instance` and its jobs, as exact data that JSON can hold."""
    owners = (instance, *instance.jobs)
    paper = [{n: v for n, v in defining_values(o).items() if n in _PAPER} for o in owners]
    return [_spelt(paper), added_rules(instance)]


_PAPER = {"jobs", *JOB_NUMBERS, *MACHINE_NUMBERS}


@cache
def _added_defaults(owner: Any) -> dict[str, Any]:
    return {
        field.name: field.default
        for field in dataclasses.fields(owner)
        if not is_label(field) and field.name not in _PAPER
    }


def _spelt(value: Any) -> Any:
    if isinstance(value, Mapping):
        return sorted([key, _spelt(entry)] for key, entry in value.items())
    if isinstance(value, list | tuple):
        return [_spelt(entry) for entry in value]
    return str(exact(value)) if type(value) in (float, Fraction) else repr(value)
