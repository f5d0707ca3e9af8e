"""Spans of time, from which shifts, closed times and maintenance are made."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.limits import MAX_SPANS
from jitpm_milp.problem.numbers import Number, exact, positive, show, stored

SPAN_KEYS = ("from", "to", "every")
"""What JSON calls the fields of a `Span`."""

_EXAMPLE = '{"from": 0, "to": 8, "every": 24}'
"""What a message shows of a span."""


class Span(NamedTuple):
    """The time from `start` up to `end`, which is not part of it, in the instance's unit.

    With `every` the span repeats at that distance, both forwards and backwards.
    """

    start: Number
    end: Number
    every: Number | None = None


def checked_spans(given: Any, name: str) -> tuple[Span, ...]:
    """Spans from a list of `Span`s, tuples or mappings. Faults call the list `name`."""
    if isinstance(given, str | Mapping | Span) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list of spans, such as [{_EXAMPLE}]")
    entries = list(given)
    if len(entries) > MAX_SPANS:
        raise InputError(f"{name} has {len(entries):,} spans, and the limit is {MAX_SPANS:,}")
    spans = []
    faults: list[str] = []
    for index, entry in enumerate(entries):
        try:
            spans.append(_span(entry))
        except InputError as error:
            faults += error.at(f"{name}[{index}]").faults
    raise_faults(faults)
    return tuple(spans)


def _span(entry: Any) -> Span:
    if isinstance(entry, Mapping):
        raise_faults(
            f"unknown key {str(key)[:60]!r}; a span is like {_EXAMPLE}"
            for key in entry
            if key not in SPAN_KEYS
        )
        raise_faults(f"{key!r} is missing" for key in SPAN_KEYS[:2] if key not in entry)
        entry = [entry.get(key) for key in SPAN_KEYS]
    if not isinstance(entry, tuple | list) or len(entry) not in (2, 3):
        raise InputError(f"a span must be like {_EXAMPLE}, not {repr(entry)[:60]}")
    start, end, every = Span(*entry)
    start, end = stored(start, "'from'"), stored(end, "'to'")
    if exact(end) < exact(start):
        raise InputError(f"it ends at {show(end)}, before it starts at {show(start)}")
    return Span(start, end, None if every is None else positive(every, "'every'"))
