"""Units of time, as headers, cells and flags spell them."""

import re
from datetime import timedelta
from fractions import Fraction

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.calendar.dates import TIME_UNITS
from jitpm_milp.problem.errors import InputError

_SPELLINGS = {
    "milliseconds": "ms msec millisecond",
    "seconds": "s sec secs second sek sekunden secondes seg segs segundos secondi сек 秒",
    "minutes": "min mins minute minuten minutos minuti minuty minut mn мин 分钟",
    "hours": "h hr hrs hour std stunde stunden heure heures hora horas ore uur uren "
    "godz godzin godziny ч 小时",
    "days": "d day tag tage tagen jour jours dia dias día días giorni dag dagen dni",
    "weeks": "wk wks week woche wochen semaine semaines semanas",
}
UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
"""The unit that each word spells."""
BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
"""A remark in a header, such as its unit."""
_MICROSECOND = timedelta(microseconds=1)
"""Every `timedelta` is a whole number of these, so dividing by it is exact."""


def unit_named(word: str) -> str | None:
    """The unit that `word` spells, such as hours for 'hrs.'."""
    return UNIT_WORDS.get(word.strip(" .").casefold())


def checked_unit(name: object) -> str:
    """The unit that `--time-unit` spells."""
    if (unit := unit_named(str(name))) is None:
        raise InputError(f"--time-unit must be one of {', '.join(TIME_UNITS)}, not {quoted(name)}")
    return unit


def unit_of(header: str) -> str | None:
    """The unit of time in 'Due (h)', 'due_hours', 'Minutes' or 'Penalty [€/day]'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", header).casefold()
    for inside in BRACKETS.findall(text):
        # A lone d is as likely the due date's symbol, and hh:mm is a format.
        words = [word for word in re.findall(r"[^\W\d_]+", inside) if word != "d" or "/" in inside]
        units = [UNIT_WORDS[word] for word in _without_standard(words) if word in UNIT_WORDS]
        if ":" not in inside and units:
            return units[0]
    words = _without_standard(re.findall(r"[^\W\d_]+", BRACKETS.sub(" ", text)))
    if text.endswith(("_s", " in s")):
        return "seconds"
    if words and words[-1] not in ("d", "s") and words != ["h"]:
        return UNIT_WORDS.get(words[-1])
    return None


def _without_standard(words: list[str]) -> list[str]:
    """Beside another unit, 'std' is short for standard and not for the German hour."""
    others = [word for word in words if word != "std"]
    return others if any(word in UNIT_WORDS for word in others) else words


def unit_ratio(unit: str, other: str) -> Fraction:
    """How many of `other` make one `unit`."""
    return in_units(TIME_UNITS[unit], other)


def in_units(span: timedelta, unit: str) -> Fraction:
    """How many of `unit` make `span`."""
    return Fraction(span // _MICROSECOND, TIME_UNITS[unit] // _MICROSECOND)
