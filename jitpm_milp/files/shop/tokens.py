"""Splitting a phrase like 'Mon-Thu 06:00-22:00' into weekdays, dates, times and punctuation."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from jitpm_milp.files.access import quoted
from jitpm_milp.files.tables.datetimes import (
    clock_text,
    has_clock,
    is_date,
    orders_possible,
    parse_moment,
    time_of_day,
)
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.sheet import Cell, cell_text, is_value
from jitpm_milp.problem.errors import InputError

_DAY_NAMES = (
    "mo mon monday montag lun lundi lunes lunedi maandag poniedziałek",
    "tu tue tues tuesday di dienstag mar mardi martes martedi dinsdag wtorek",
    "we wed weds wednesday mi mittwoch mer mercredi mie miercoles mercoledi woensdag sroda",
    "th thu thur thurs thursday do donnerstag jeu jeudi jue jueves gio giovedi donderdag czwartek",
    "fr fri friday freitag ven vendredi vie viernes venerdi vrijdag piatek",
    "sa sat saturday samstag sam samedi sab sabado sabato zaterdag sobota sonnabend",
    "su sun sunday so sonntag dim dimanche dom domingo domenica zondag niedziela",
)
"""From Monday on, in English, German, French, Spanish, Italian, Dutch and Polish."""
_WORDS: dict[str, tuple[str, Any]] = {
    **{name: ("w", day) for day, names in enumerate(_DAY_NAMES) for name in names.split()},
    **dict.fromkeys(("daily", "day", "everyday", "taglich"), ("g", range(7))),
    **dict.fromkeys(("weekday", "workday"), ("g", range(5))),
    **dict.fromkeys(("weekend", "wochenende"), ("g", range(5, 7))),
    **dict.fromkeys(("to", "until", "till", "through", "bis"), ("-", None)),
    **dict.fromkeys(("and", "und"), ("+", None)),
    **dict.fromkeys(("every", "each", "on", "from", "at", "von", "uhr"), ("", None)),
    "noon": ("t", timedelta(hours=12)),
    "midnight": ("t", timedelta(0)),
}
"""The kind and the value of each word. Those without a kind are dropped."""
_TOKEN = re.compile(
    r"""\s*(?:
    (?P<date>\d{4}(?P<a>[-/.])\d\d?(?P=a)\d\d?(?!\d)
        | \d\d?(?P<b>[/.])\d\d?(?P=b)(?:\d{4}|\d\d)(?![\d:]) | \d\d?-\d\d?-\d{4}
        | \d\d?(?:st|nd|rd|th|\.)?[ -][^\W\d]{3,9}\.?[ -]\d{4}
        | [^\W\d]{3,9}\.?\ \d\d?(?:st|nd|rd|th)?,?\ \d{4})(?:T(?=\d))?
    | (?P<time>(?P<h>\d\d?)(?:(?::|h|(?<!\b0)\.)(?P<m>\d\d)(?::(?P<s>\d\d))?)?(?!\d|\.\d)
        (?:\ ?(?P<half>[ap])\.?m\b(?:\.(?!\.))?|\ ?h\b)?)
    | (?P<word>[^\W\d]+)(?:\.(?!\.))?:?
    | (?P<range>\.\.\.?|…|[-–—−]) | (?P<comma>,) | (?P<plus>[/+&]) | (?P<end>[;|])
    )""",
    re.VERBOSE | re.IGNORECASE,
)
"""One token. Dates come first, since each starts like a time or a word."""
_ZONED = re.compile(r"\d{4}-\d\d-\d\d[T ][\d:.]{5,18}(Z|\+\d\d:?\d\d)")
"""A moment whose offset would pass for a second time."""
_PUNCTUATION = {"range": "-", "comma": ",", "plus": "+", "end": ";"}
"""The kind of each group of `_TOKEN` that has no value."""


class Token(NamedTuple):
    """A piece of a phrase.

    `kind` is one letter: `w` for a weekday (0 is Monday), `g` for a group of them, `d` for a date,
    `t` for a time since midnight, `-` for a range, and `,`, `+` or `;` for what joins a list.
    """

    kind: str
    value: Any
    text: str


def tokens_of(phrase: str, date_order: str | None) -> list[Token]:
    """The tokens of `phrase`. A weekday in front of a date is checked against it and dropped."""
    if zoned := _ZONED.search(phrase):
        raise InputError(
            f"{quoted(zoned[0])} has a time zone, which only a lone range of two such moments may"
        )
    matches = list(_matches(re.sub(r"[\r\n]+", ";", phrase.strip())))
    orders = orders_possible([match["date"] for match in matches if match["date"]], date_order)
    tokens: list[Token] = []
    for token in (_token(match, orders) for match in matches):
        if token.kind == "d" and tokens and tokens[-1].kind == "w":
            named = tokens.pop()
            if named.value != token.value.weekday():
                raise InputError(f"{token.text} is a {token.value:%A}, not {quoted(named.text)}")
        if token.kind:
            tokens.append(token)
    return tokens


def phrase_text(cell: Cell) -> str:
    """A cell as a part of a phrase. A sheet may keep 24:00 as a length or as its first day."""
    if isinstance(cell, date) and cell.year <= 1900:
        cell = parse_moment(cell) - datetime(1899, 12, 31)
    if isinstance(cell, time):
        cell = time_of_day(cell)
    if isinstance(cell, timedelta):
        return clock_text(cell)
    if isinstance(cell, date):
        return parse_moment(cell).isoformat(" ", "seconds").partition(" 00:00:00")[0]
    if isinstance(cell, float) and not cell.is_integer():
        raise InputError(f"{cell} is not a date or a time; format its cell as one")
    return re.sub(r"(?<=:\d\d:\d\d)\.0+\b", "", cell_text(cell))


@lru_cache(4096, typed=True)
def kinds_in(cell: Cell) -> str:
    """The kinds of the tokens in a cell; empty if it is not all days, dates and times."""
    try:
        return "".join(token.kind for token in tokens_of(phrase_text(cell), "dmy"))
    except InputError:
        return ("dt" if is_date(cell) and has_clock(cell) else "d") * is_value(cell)


def is_moment(cell: Cell) -> bool:
    """Whether a cell holds a date, a weekday or a time of day, and no mere number."""
    kinds = kinds_in(cell)
    return (
        is_date(cell) or "w" in kinds or ("t" in kinds and ":" in cell_text(cell)) or "t-t" in kinds
    )


def _matches(phrase: str) -> Iterator[re.Match[str]]:
    position = 0
    while position < len(phrase):
        if not (match := _TOKEN.match(phrase, position)):
            raise InputError(f"{quoted(phrase[position:].strip())} is no weekday, date or time")
        position = match.end()
        yield match


def _token(match: re.Match[str], orders: Sequence[str]) -> Token:
    text = match[0].strip()
    if day := match["date"]:
        if not is_date(day):
            raise InputError(f"{quoted(day)} is not a date")
        return Token("d", parse_moment(day, orders), day)
    if match["time"]:
        return Token("t", _time(match), text)
    if match["word"]:
        key = key_of(match["word"])
        if not (known := _WORDS.get(key) or (len(key) > 4 and _WORDS.get(key.removesuffix("s")))):
            raise InputError(f"{quoted(match['word'])} is no weekday, date or time")
        return Token(*known, text)
    return Token(_PUNCTUATION[str(match.lastgroup)], None, text)


def _time(match: re.Match[str]) -> timedelta:
    hours, minutes, seconds = (int(match[part] or 0) for part in "hms")
    is_sound = minutes < 60 and seconds < 60 and (hours, minutes, seconds) <= (24, 0, 0)
    if not is_sound or (match["half"] and not 1 <= hours <= 12):
        raise InputError(f"{quoted(match['time'])} is not a time of day")
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "p")
    return timedelta(hours=hours, minutes=minutes, seconds=seconds)
