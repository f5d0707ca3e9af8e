"""The checks of single fields, which jobs, machines and instances run when they are built."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, Literal, get_args

from jitpm_milp.problem.calendar.spans import Span, checked_spans
from jitpm_milp.problem.data.setups import (
    NO_SETUPS,
    FamilyMapping,
    checked_carry_over,
    checked_first_setup_times,
    checked_setup_times,
)
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_ID_LENGTH, MAX_MACHINES
from jitpm_milp.problem.numbers import Number, not_negative, positive, stored, whole_number

JobStatus = Literal["done", "running", "not started", "open", "cancelled", "frozen"]

_Check = Callable[[Any, str], Any]
"""From a value and its field's name to the value as it is stored, or an `InputError`."""


def store(owner: object, checks: Mapping[str, _Check]) -> list[str]:
    """Replace each field of `owner` by what its check returns, and list the faults."""
    faults: list[str] = []
    fields = vars(owner)  # the owner is frozen
    for name, check in checks.items():
        try:
            fields[name] = check(fields[name], name)
        except InputError as error:
            faults += error.faults
    return faults


def _optional(check: _Check, default: Any = None) -> _Check:
    return lambda value, name: default if value is None else check(value, name)


def _family(value: Any, name: str) -> str | None:
    raise_faults(text_faults(value, name))
    return str(value) if value.strip() else None


def _details(value: Any, name: str) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise InputError(f'{name} must give text by heading, as in {{"Customer": "Acme"}}')
    for heading, text in value.items():
        if not (is_plain_text(heading) and is_plain_text(text)):
            raise_faults(text_faults(heading, f"a heading of {name}"))
            raise_faults(text_faults(text, f"{name}[{heading!r}]"))
    return dict(value)


def _shifts(value: Any, name: str) -> tuple[Span, ...]:
    if not (spans := checked_spans(value, name)):
        raise InputError("shifts is empty, so there is no working time; leave it out for always")
    return spans


def machine_times(value: Any, common: Any) -> Mapping[str, Number]:
    """A job's time on each machine, from a mapping, or from a list of ids and a `common` time."""
    if isinstance(value, list | tuple):
        if common is None:
            raise InputError("a list of machines needs a processing_time")
        raise_faults(fault for name in value for fault in text_faults(name, "a machine"))
        value = dict.fromkeys(value, common)
    if not isinstance(value, Mapping) or not 1 <= len(value) <= MAX_MACHINES:
        raise InputError(
            f'machines must give a time for 1 to {MAX_MACHINES} machines, as in {{"P1": 5}}'
        )
    raise_faults(fault for name in value for fault in text_faults(name, "a machine"))
    times = {name: positive(time, f"the time on {name[:60]!r}") for name, time in value.items()}
    return FamilyMapping(times)


def _status(value: Any, name: str) -> Any:
    if not isinstance(value, str) or value not in get_args(JobStatus):
        known = ", ".join(get_args(JobStatus))
        raise InputError(f"{name} must be one of {known}, not {repr(value)[:60]}")
    return value


def _truth(value: Any, name: str) -> bool:
    if type(value).__name__ not in ("bool", "bool_"):  # NumPy's is no subclass of Python's
        raise InputError(f"{name} must be true or false, not {repr(value)[:60]}")
    return bool(value)


JOB_CHECKS: dict[str, _Check] = {
    "processing_time": positive,
    "due_date": stored,
    "earliness_weight": stored,
    "tardiness_weight": not_negative,
}
OPTIONAL_JOB_CHECKS: dict[str, _Check] = {
    "release_date": _optional(lambda value, name: max(0, stored(value, name)), 0),
    "deadline": _optional(stored),
    "family": _optional(_family),
    "details": _details,
    "fixed_start": _optional(not_negative),
}
FACT_CHECKS: dict[str, _Check] = {
    "status": _optional(_status),
    "actual_start": _optional(stored),
    "actual_end": _optional(stored),
    "remaining_time": _optional(not_negative),
    "full_time": _optional(positive),
    "full_times": _optional(lambda value, _: machine_times(value, None)),
}
PERIOD_CHECKS = {
    "period_length": _optional(positive),
    "maintenance_duration": _optional(not_negative),
}
RULE_CHECKS = {
    "max_jobs_per_period": _optional(whole_number),
    "shifts": _optional(_shifts),
    "closed": _optional(checked_spans, ()),
    "maintenance": _optional(checked_spans, ()),
    "jobs_may_pause": _optional(_truth, False),
    "wait_step": _optional(positive),
    "wait_offset": _optional(stored, 0),
    "setup_times": _optional(checked_setup_times, NO_SETUPS),
    "first_setup_times": _optional(checked_first_setup_times, NO_SETUPS),
    "setups_carry_over": _optional(checked_carry_over, "never"),
    "initial_family": _optional(_family),
    "initial_setup_left": _optional(not_negative),
    "initial_job_count": _optional(partial(whole_number, least=0), 0),
    "machine_rate": _optional(not_negative),
}


def is_plain_text(text: object) -> bool:
    return type(text) is str and len(text) <= MAX_ID_LENGTH and text.isascii()


def text_faults(text: object, name: str) -> Iterator[str]:
    if not isinstance(text, str):
        yield f"{name} must be text, not {type(text).__name__}"
    elif len(text) > MAX_ID_LENGTH:
        yield f"{name} is past the limit of {MAX_ID_LENGTH:,} characters"
    elif not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
        yield f"{name} holds half of a Unicode surrogate pair"
