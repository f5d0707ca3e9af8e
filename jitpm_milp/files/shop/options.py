"""The shop rules that a planner can give by flags or in a workbook, before they meet the jobs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, get_args

from jitpm_milp.files.access import Notify, faults_at, quoted
from jitpm_milp.files.jobs.settings import flag_of, from_seconds
from jitpm_milp.files.shop.phrases import DAY, EXAMPLES, ClockSpan, clock_spans
from jitpm_milp.files.shop.tokens import kinds_in, phrase_text, tokens_of
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.frames import is_frame, plain_cell
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.numerals import parse_number
from jitpm_milp.files.tables.sheet import cell_text
from jitpm_milp.files.tables.words import truth_of
from jitpm_milp.problem.data.setups import CarryOver
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Number, stored

SPAN_RULES = tuple(EXAMPLES)
"""The rules that are given as days and times."""
WEIGHTS = ("earliness_weight", "tardiness_weight")
"""Settings of the job table that a sheet of settings may hold too."""


@dataclass(frozen=True)
class ReadingContext:
    """The user's settings for reading, the instance's unit, and that of the jobs' own times."""

    date_order: str | None
    decimal_mark: str | None
    encoding: str | None
    notify: Notify
    unit: str | None = None
    jobs_unit: str | None = None


_BY_MACHINE = (*SPAN_RULES, "initial_family")
"""The rules whose flags may be repeated, and may be for some machines only."""


@dataclass
class ShopOptions:
    """What has been said about the shop. A rule that nobody has spoken of is missing from both.

    Attributes
    ----------
    spans
        By rule, its spans on the wall clock.
    values
        The other rules. A table is a path, a DataFrame or a sheet, or for set-up times a mapping.
    lifted
        The rules that were given as 'none', which the file's own do not bring back.
    places
        By rule, the flag or the cell that faults should name.
    by_machine
        The flags that are for some machines only, as in `--closed P2=Sat`, by what names those.
    """

    spans: dict[str, list[ClockSpan]] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    lifted: set[str] = field(default_factory=set)
    places: dict[str, str] = field(default_factory=dict)
    by_machine: dict[str, "ShopOptions"] = field(default_factory=dict)

    @classmethod
    def of_flags(cls, flags: Mapping[str, Any], date_order: str | None) -> "ShopOptions":
        """The options in the arguments of `read_instance`, where None means not given."""
        options = cls()
        for rule, given in flags.items():
            adds_up = rule in (*_BY_MACHINE, "holidays") and not is_frame(given)
            is_list = adds_up and isinstance(given, Iterable) and not isinstance(given, str)
            for value in given if is_list else [] if given is None else [given]:
                if rule in _BY_MACHINE and isinstance(value, str) and "=" in value:
                    names, _, spans = map(str.strip, value.rpartition("="))
                    own = options.by_machine.setdefault(names, cls())
                    own.add(rule, spans, f"{flag_of(rule)} for {quoted(names)}", date_order)
                else:
                    options.add(rule, value, flag_of(rule), date_order)
        return options

    @property
    def has_calendar(self) -> bool:
        """Whether these options say when the machine works."""
        return bool(self.spans or "holidays" in self.values)

    def add(self, rule: str, value: Any, place: str, date_order: str | None) -> None:
        """Take `value`, which stands at `place`, for `rule`. Spans and holidays add up."""
        self.places.setdefault(rule, place)
        with faults_at(place):
            if isinstance(value, str) and key_of(value) == "none":
                self.lifted.add(rule)
            elif rule in SPAN_RULES:
                phrase = _phrase(value, rule)
                self.spans.setdefault(rule, []).extend(clock_spans(phrase, rule, date_order))
            elif rule == "holidays":
                self.values[rule] = ",".join(filter(None, [self.values.get(rule), str(value)]))
            else:
                value = _READERS[rule](value) if rule in _READERS else value
                if self.values.setdefault(rule, value) is not value and self.values[rule] != value:
                    raise InputError(f"this differs from {self.places[rule]}")

    def over(self, own: "ShopOptions") -> "ShopOptions":
        """These options on top of a file's `own`: closed times and maintenance add to its own."""
        spans = {rule: found for rule, found in own.spans.items() if rule not in self.lifted}
        for rule, found in self.spans.items():
            spans[rule] = found if rule == "shifts" else [*spans.get(rule, ()), *found]
        values = {rule: value for rule, value in own.values.items() if rule not in self.lifted}
        places = own.places | self.places
        return replace(self, spans=spans, values=values | self.values, places=places)


def length_of_time(value: Any, unit: str | None, example: str) -> Number:
    """A number in the instance's `unit`, or text with its own, as a number in that `unit`."""
    number = partial(parse_number, mark="." if "." in str(value) else None)
    try:
        if (seconds := seconds_in(value, number)) is None:
            return stored(number(value) if isinstance(value, str) else value)
    except InputError:
        raise InputError(
            f'{quoted(value)} is not a length of time; a right example is "{example}"'
        ) from None
    return stored(from_seconds(seconds, unit, value))


def length_text(time: Any, unit: str | None) -> str:
    """As in '1.5 hours'."""
    return f"{float(time):g} {(unit or '').removesuffix('s' * (time == 1))}".strip()


def _phrase(value: Any, rule: str) -> str:
    """Text, a date, or a pair of dates or moments, as the flag for `rule` would give it."""
    parts = [*map(plain_cell, value if isinstance(value, tuple) and len(value) == 2 else [value])]
    if not (isinstance(value, str) or all(isinstance(part, date) for part in parts)):
        raise InputError(f'must be text such as "{EXAMPLES[rule]}", not {quoted(value)}')
    if parts[1:] and datetime in map(type, parts) and all(isinstance(v, datetime) for v in value):
        return "..".join(f"{part:%Y-%m-%d %H:%M:%S%z}" for part in value)
    return value if isinstance(value, str) else "..".join(map(phrase_text, parts))


def _truth(value: Any) -> bool:
    if (truth := truth_of(value)) is None:
        raise InputError(f"must be yes or no, not {quoted(value)}")
    return truth


def _carry_over(value: Any) -> str:
    word = "never" if truth_of(value) is False else key_of(cell_text(value))
    if word not in get_args(CarryOver):
        raise InputError(
            "must be never, breaks (through time off, but not through maintenance) or always, "
            f"not {quoted(value)}"
        )
    return word


def _due_time(value: Any) -> timedelta:
    if kinds_in(value := plain_cell(value)) != "t":
        raise InputError(f'{quoted(value)} is not a time of day; a right example is "17:00"')
    [token] = tokens_of(phrase_text(value), None)
    clock: timedelta = token.value
    return DAY if key_of(token.text) == "midnight" else clock


_READERS: dict[str, Callable[[Any], Any]] = {
    "jobs_may_pause": _truth,
    "due_time": _due_time,
    "setups_carry_over": _carry_over,
    "initial_family": cell_text,
}
"""For the rules that mean the same whatever the jobs are, how their values are read."""
