"""Writing CSV whose text stays text in a spreadsheet, and reads back unchanged."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache

from jitpm_milp.problem.numbers import show

INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
"""Marks without width, which text that was copied often carries."""
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")
"""A spreadsheet runs a cell that starts with one of these."""
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]')
"""Any separator that a reader might guess, a quote or a line break."""


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """Comma-separated text. None is an empty cell, and booleans are `true` and `false`."""
    text_cell = cache(csv_cell)

    def cell(value: object) -> str:
        if type(value) is int:
            return str(value)
        return text_cell(value) if isinstance(value, str) else _other_cell(value)

    lines = [",".join(map(cell, header)), *(",".join(map(cell, row)) for row in rows)]
    return "\n".join(lines) + "\n"


def unguarded(cell: str) -> str:
    """The text that a cell stands for: without the apostrophe of `csv_cell`, or else trimmed."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else trimmed(cell)


def trimmed(text: str) -> str:
    """`text` without white space and invisible marks at its ends."""
    return text.strip() if text.isascii() else text.strip().strip(INVISIBLE).strip()


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_SIGNS) or bare != trimmed(bare)


def csv_cell(text: str) -> str:
    """Text for a line of CSV, behind an apostrophe if a spreadsheet would run or trim it."""
    safe = f"'{text}" if _needs_guard(text) else text
    return '"' + safe.replace('"', '""') + '"' if _NEEDS_QUOTES.search(safe) else safe


def _other_cell(value: object) -> str:
    if hasattr(value, "item"):
        value = value.item()
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    return show(value) if isinstance(value, int | float | Fraction) else csv_cell(str(value))
