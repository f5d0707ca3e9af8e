"""The set-up times in the cells of a table, in the instance's unit and the jobs' spelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.files.shop.setup_layout import Entry, is_start, setup_cells
from jitpm_milp.files.tables.durations import seconds_in
from jitpm_milp.files.tables.numerals import marks_shown, parse_number
from jitpm_milp.files.tables.sheet import (
    Cell,
    Sheet,
    cell_text,
)
from jitpm_milp.files.tables.units import unit_ratio
from jitpm_milp.problem.errors import InputError, raise_faults
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import Number, stored

_MANY_HOURS = 10
"""A set-up seldom takes so many hours, and most take so many minutes."""
_BLANK = {"", "-", "–", "—"}
"""Cells that give no time."""
_FORBIDDEN = re.compile(r"x+|n/?a|-\d+([.,]0*)?|inf\w*|∞|no|never|forbidden|not allowed|verboten")
"""Cells that mark a pair which cannot occur."""
_MOST_FAULTS = 50
"""A matrix may have a million cells, so reading stops at more faults than are shown."""

_Times = dict[str, Number]
"""By the family after the set-up."""


@dataclass(frozen=True)
class SetupReader:
    """Reads a sheet of set-up times.

    Attributes
    ----------
    families
        Those of the jobs. A name that differs from one only in case or spacing is taken for it.
    unit, jobs_unit
        The instance's unit, and the one that the table is in unless it names its own.
    decimal_mark
        The sign that the user gave, if any.
    """

    families: Sequence[str]
    unit: str | None
    jobs_unit: str | None
    decimal_mark: str | None
    notify: Notify

    def read(self, sheet: Sheet) -> tuple[dict[str, _Times], _Times]:
        """The times between families, and the first set-ups, in the instance's unit."""
        with setup_cells(sheet, self.notify) as (entries, unit):
            if unit is None:
                self._tell_if_too_long(entries)
            entries = self._settled(entries, unit or self.jobs_unit)
            starts = self._starts(entries)
            between = defaultdict[str, _Times](dict)
            first: _Times = {}
            for (before, after), time in self._times(entries, starts).items():
                (first if before is None else between[before])[after] = time
            self._tell_gaps(between, entries)
        return dict(between), first

    def _settled(self, entries: list[Entry], unit: str | None) -> list[Entry]:
        """`entries` in `unit` unless they name one, and with each family spelt in one way."""
        exact = set(self.families)
        spelt = {family_key(name): name for name in self.families}
        name_of = cache(lambda n: n if n in exact else spelt.setdefault(family_key(n), n))
        befores = [name_of(entry.before) for entry in entries]
        return [
            Entry(before, name_of(after), cell, own or unit, row, column)
            for before, (_, after, cell, own, row, column) in zip(befores, entries, strict=True)
        ]

    def _starts(self, entries: list[Entry]) -> set[str]:
        """The names of the row 'start'. Any other name on one side only gets a warning."""
        befores = {entry.before for entry in entries} - set(self.families)
        afters = {entry.after for entry in entries} - set(self.families)
        starts = set(filter(is_start, befores - afters))
        if strays := [quoted(name) for name in sorted((befores ^ afters) - starts)]:
            cause = "is neither 'start' nor a family of the jobs or of the other side"
            self.notify(warning(f"{listed(strays)} {cause}, and has no effect"))
        return starts

    def _times(
        self, entries: list[Entry], starts: set[str]
    ) -> dict[tuple[str | None, str], Number]:
        """By the families before and after it, each time. None stands for the start."""
        shown = marks_shown(entry.cell for entry in entries)
        mark = self.decimal_mark or (min(shown) if len(shown) == 1 else None)
        times: dict[tuple[str | None, str], tuple[Number, Entry]] = {}
        faults = list[str]()
        known = dict[tuple[str, str | None], Number]()  # a large matrix repeats its values
        for entry in entries:
            before = entry.before
            after = entry.after
            text = cell_text(entry.cell).lower()
            try:
                if text in _BLANK or (before == after and _FORBIDDEN.fullmatch(text)):
                    time: Number = 0
                elif _FORBIDDEN.fullmatch(text):
                    raise InputError(
                        f"a set-up time must be 0 or more, not {quoted(text)}; a changeover cannot "
                        "be forbidden, so give it a long time instead"
                    )
                elif (time := known.get((text, entry.unit), -1)) < 0:
                    time = known[text, entry.unit] = stored(self._time(entry, mark))
                pair = None if before in starts else before, after
                earlier, source = times.setdefault(pair, (time, entry))
                if earlier != time:
                    raise InputError(
                        f"the time from {quoted(before)} to {quoted(after)} differs from that in "
                        f"{source.place}"
                    )
            except InputError as error:
                faults += error.at(entry.place).faults
                if len(faults) >= _MOST_FAULTS:
                    break
        raise_faults(faults)
        return {pair: time for pair, (time, _) in times.items()}

    def _time(self, entry: Entry, mark: str | None) -> Fraction:
        def number(cell: Cell) -> Fraction:
            return Fraction(parse_number(cell, mark, self.decimal_mark is not None))

        seconds = seconds_in(entry.cell, number)
        time, unit = (number(entry.cell), entry.unit) if seconds is None else (seconds, "seconds")
        if time < 0:
            raise InputError(f"a set-up time must be 0 or more, not {cell_text(entry.cell)}")
        if unit is None:
            return time
        if self.unit is None:
            raise InputError("the set-up times name their unit, so give the jobs' with --time-unit")
        return time * unit_ratio(unit, self.unit)

    def _tell_if_too_long(self, entries: list[Entry]) -> None:
        """Warn of bare numbers that are read as hours or more, and look like minutes."""
        if self.jobs_unit in ("hours", "days", "weeks"):
            texts = {cell_text(entry.cell) for entry in entries if entry.unit is None}
            longest = max((int(t) for t in texts if re.fullmatch("[0-9]{1,9}", t)), default=0)
            if longest >= _MANY_HOURS:
                doubt = f"it names no unit, so {longest} is read as that many {self.jobs_unit}"
                self.notify(warning(f"{doubt}; name one in its header, as in 'From \\ To (min)'"))

    def _tell_gaps(self, rows: dict[str, _Times], entries: list[Entry]) -> None:
        """Warn of pairs without a time, and of a diagonal that seems to be only marked."""
        blanks = {e[:2] for e in entries if e.before != e.after and cell_text(e.cell) in _BLANK}
        named = set(rows).union(*rows.values())
        used = [family for family in self.families if family in named]
        gaps = [
            f"{quoted(before)} to {quoted(after)}"
            for before in used
            for after in used
            if before != after and (after not in rows.get(before, ()) or (before, after) in blanks)
        ]
        gaps += (
            f"the start to {quoted(b)}" for a, b in sorted(blanks) if a not in named and b in used
        )
        if gaps:
            self.notify(warning(f"no set-up time is given, so it is 0, from {listed(gaps, 6)}"))
        longest = max((t for a, row in rows.items() for b, t in row.items() if a != b), default=0)
        if same := [quoted(a) for a in used if rows.get(a, {}).get(a, 0) > longest > 0]:
            doubt = f"between two jobs of {listed(same)} the set-up is longer than any changeover"
            self.notify(warning(f"{doubt}; if that only marks the diagonal, empty it"))


def family_key(name: str) -> str:
    """What is left of a family's name without case, spacing, a full stop and Unicode's variants."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
