"""Which fields define a problem. Every hash and comparison of instances derives from here.

The list is that of the dataclasses `Job` and `Instance` themselves. A field counts unless it is
marked as a `LABEL`, so a new field cannot be forgotten.
"""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from jitpm_milp.problem.numbers import exact

LABEL = {"label": True}
"""The metadata of a field that changes neither which schedules exist nor what they cost."""

JOB_NUMBERS = ("processing_time", "due_date", "earliness_weight", "tardiness_weight")
MACHINE_NUMBERS = ("period_length", "maintenance_duration", "max_jobs_per_period")
"""With `JOB_NUMBERS`, the paper's model. Stored hashes spell these fields in this order."""


def defining_values(owner: Any) -> dict[str, Any]:
    """The fields of a `Job` or an `Instance` by name, without its labels and its list of jobs."""
    return {
        field.name: getattr(owner, field.name)
        for field in dataclasses.fields(owner)
        if field.metadata != LABEL and field.name != "jobs"
    }


def added_rules(instance: Any) -> dict[str, Any]:
    """The fields beyond the paper's model that `instance` uses, as exact data that JSON can hold.

    A field of the jobs has a list with one entry for each job. A hash appends this mapping unless
    it is empty, which keeps the hashes of the paper's instances as they were stored.
    """
    rules = {}
    for owners in ([instance], instance.jobs):
        for field in dataclasses.fields(owners[0]):
            if field.metadata != LABEL and field.name not in _PAPER:
                values = [getattr(owner, field.name) for owner in owners]
                if any(value != field.default for value in values):
                    rules[field.name] = _spelt(values)
    return rules


_PAPER = {"jobs", *JOB_NUMBERS, *MACHINE_NUMBERS}


def _spelt(value: Any) -> Any:
    if isinstance(value, Mapping):
        return sorted([key, _spelt(entry)] for key, entry in value.items())
    if isinstance(value, list | tuple):
        return [_spelt(entry) for entry in value]
    return str(exact(value)) if type(value) in (int, float, Fraction) else repr(value)
