"""Numbers as people type them: 1.234,5 and 1,234.5, € 3, (7), 15%, 1/3."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from jitpm_milp.files.access import quoted
from jitpm_milp.files.tables.sheet import Cell, cell_text
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS
from jitpm_milp.problem.numbers import exact

Numeral = Decimal | Fraction
"""An exact number. A `Decimal` keeps the digits that were shown."""

_MARKS = {"point": ".", ".": ".", "dot": ".", "comma": ",", ",": ","}
"""The names that `--decimal-mark` takes."""
_PLAIN = re.compile(r"-?[0-9]{1,30}")
_UNADORNED = re.compile(r"-?[0-9.,]{1,60}")
"""Most cells are bare digits, which are read far faster without the other forms."""
_CURRENCY = re.compile(
    r"(?:(?<![a-z])R)?[$€£¥₹₩₺₽]|(?<![a-z])"
    r"(?:EUR|USD|GBP|CHF|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|CAD|AUD|BRL|MXN|kr\.?|zł|Kč)(?![a-z])",
    re.IGNORECASE,
)
"""Signs and codes that may stand beside an amount."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-", "‐": "-", "’": "'", "⁄": "/", "٫": "."})
"""Typographic signs, and the plain ones that they stand for."""
_RATIO = re.compile(r"(-?)(?:(\d{1,40}) )?(\d{1,40})/([1-9]\d{0,40})")
"""As in 1/3 or 2 1/2."""
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""A number whose mark may set off thousands or decimals, like 1,250."""
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+"
        rf"|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
        rf"|(?=[{mark}]\d))(?:[{mark}]\d*)?(?:[eE][-+]?\d{{1,6}})?"
    )
    for mark, group in (".,", ",.")
}
"""For each decimal mark, the numbers that have it, grouped in thousands or the Indian way."""


def parse_number(cell: Cell, mark: str | None = None, sure: bool = False) -> Numeral:
    """The number in a cell.

    `mark` is the decimal mark for a number that could have either. If it is `sure`, as when the
    user gave it, a number that has the other is refused.
    """
    if isinstance(cell, str):
        return Decimal(cell) if _PLAIN.fullmatch(cell) else _checked(_from_text(cell, mark, sure))
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        raise InputError(f"{quoted(cell_text(cell))} is not a number")
    # Arithmetic in a spreadsheet leaves noise in the 16th digit, which the sheet itself hides.
    short = f"{cell:.13g}"
    return _checked(Decimal(short if short == f"{cell:.15g}" else cell_text(cell)))


def checked_mark(name: str | None) -> str | None:
    """The sign that `--decimal-mark` names."""
    if name is not None and str(name).lower() not in _MARKS:
        raise InputError(f"--decimal-mark must be point or comma, not {quoted(name)}")
    return None if name is None else _MARKS[name.lower()]


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    texts = {_bare(c)[0] for c in set(cells) if isinstance(c, str) and ("." in c or "," in c)}
    return {marks[0] for marks in map(_marks_fitting, texts) if len(marks) == 1}


def currency_in(text: str) -> str | None:
    """The sign or code of a currency in `text`, such as € in 'Penalty (€/h)'."""
    found = _CURRENCY.search(text) or re.search(r"(?<![a-z])euros?(?![a-z])", text, re.IGNORECASE)
    sign = found[0] if found else ""
    return (sign[:3].upper() if sign.isalpha() and len(sign) > 2 else sign) or None


def is_ambiguous(cell: Cell) -> bool:
    """Whether the mark in this cell could as well set off thousands as decimals."""
    if not isinstance(cell, str) or len(cell) < 5 or cell.isdecimal():
        return False
    return bool(_EITHER.fullmatch(_bare(cell)[0]))


def with_unit(cell: Cell, unit: str | None) -> Cell:
    """A bare number with `unit` after it. A cell like 1:30 or 90 min has its own, and stays."""
    is_bare = cell_text(cell)[-1].isdigit() and ":" not in cell_text(cell)
    return f"{numeral_text(cell)} {unit}" if unit and is_bare else cell


def numeral_text(cell: Cell) -> str:
    """A cell as text to which a unit can be added. A number keeps its value under either mark."""
    text = cell_text(cell)
    return text + "0" * (isinstance(cell, float) and is_ambiguous(text))


def _from_text(cell: str, mark: str | None, sure: bool) -> Numeral:
    text, shift = _bare(cell)
    if len(text) > 5 * MAX_DIGITS:
        raise InputError(f"{quoted(cell)} is past the limit of {MAX_DIGITS} digits")
    if ratio := _RATIO.fullmatch(text):
        value = int(ratio[2] or 0) + Fraction(int(ratio[3]), int(ratio[4]))
        return Fraction(-value if ratio[1] else value, 10**shift)
    if mark is None and _EITHER.fullmatch(text):
        raise InputError(
            f"{quoted(cell)} could be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}; "
            "set --decimal-mark point or --decimal-mark comma"
        )
    fitting = _marks_fitting(text)
    if not fitting or (sure and mark not in fitting):
        hint = " with that --decimal-mark" * bool(fitting)
        raise InputError(f"{quoted(cell)} is not a number{hint}")
    mark = mark if mark in fitting else fitting[0]
    number = Decimal(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
    return number.scaleb(-shift) if shift and abs(number.adjusted()) < MAX_DIGITS else number


def _marks_fitting(text: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def _bare(cell: str) -> tuple[str, int]:
    """The digits with their sign and marks, and the places that a per cent sign shifts them."""
    if _UNADORNED.fullmatch(cell):
        return cell, 0
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", cell_text(cell)[: 6 * MAX_DIGITS])
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).removeprefix("'")
    text = _CURRENCY.sub("", re.sub(r'^="(.*)"$', r"\1", text)).strip()
    text = re.sub(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", text)
    text = re.sub(r"^([-+]) +", r"\1", text)
    return text.removesuffix("%").strip(), 2 * text.endswith("%")


def _checked(number: Numeral) -> Numeral:
    exact(number, "the number")
    return number
