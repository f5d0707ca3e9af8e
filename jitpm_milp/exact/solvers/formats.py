"""LP and MPS files, in the part of each format on which all readers agree."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from jitpm_milp.exact.solvers.program import Program

_LINE = 100
"""Lines of an LP file are wrapped at this width, since some readers have fixed buffers."""

_SIGNS = {"E": "=", "L": "<=", "G": ">="}
"""How an LP file writes each sense of MPS."""


class Names(NamedTuple):
    """Unique names of letters, digits and underscores, and lines of comment in ASCII."""

    objective: str
    columns: Sequence[str]
    rows: Sequence[str]
    comments: Sequence[str] = ()

    @classmethod
    def numbered(cls, program: Program) -> "Names":
        """The names c0, c1, ... for the columns, and r0, r1, ... for the rows."""
        rows, columns = program.matrix.shape
        return cls("goal", [f"c{i}" for i in range(columns)], [f"r{i}" for i in range(rows)])


class _Side(NamedTuple):
    """One side of a row: its name, its sense (E, L or G, as in MPS) and its right-hand side."""

    name: str
    sense: str
    value: float


def lp_lines(program: Program, names: Names) -> Iterator[str]:
    """The program in CPLEX's LP format."""
    matrix = program.matrix
    columns = names.columns
    yield from (f"\\ {comment}".rstrip() for comment in names.comments)
    yield "Minimize"
    # A variable that is in no row must be named here, or CBC does not know it in the bounds.
    unused = np.bincount(matrix.indices, minlength=len(columns)) == 0
    listed = np.flatnonzero((program.objective != 0) | unused)
    terms = _terms(listed.tolist(), program.objective[listed].tolist(), columns)
    yield from _wrapped([f"{names.objective}:", *terms])
    yield "Subject To"
    for row, sides in enumerate(_sides(program, names)):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = _terms(matrix.indices[span].tolist(), matrix.data[span].tolist(), columns)
        for name, sense, value in sides:
            yield from _wrapped([f"{name}:", *terms, f"{_SIGNS[sense]} {_number(value)}"])
    yield "Bounds"
    for name, lower, upper in _bounds(program, names):
        if (lower, upper) != (0, math.inf):
            yield f" {_number(lower)} <= {name} <= {_number(upper)}"
    yield "Generals"
    yield from _wrapped(columns[index] for index in np.flatnonzero(program.integer).tolist())
    yield "End"


def mps_lines(program: Program, names: Names) -> Iterator[str]:
    """The program in free MPS, with integer markers and without ranges, as PuLP needs."""
    sides = list(_sides(program, names))
    yield from (f"* {comment}".rstrip() for comment in names.comments)
    # Without the word FREE, CBC takes short lines for the format with fixed columns.
    yield from ("NAME jitpm FREE", "ROWS", f" N {names.objective}")
    yield from (f" {side.sense} {side.name}" for row in sides for side in row)
    yield "COLUMNS"
    yield from _mps_columns(program, names, sides)
    yield "RHS"
    yield from (f" RHS {s.name} {_number(s.value)}" for row in sides for s in row if s.value)
    yield "BOUNDS"
    for (name, lower, upper), whole in zip(_bounds(program, names), program.integer, strict=True):
        yield from _mps_bounds(name, lower, upper, whole)
    yield "ENDATA"


def column_order(text: str) -> list[str]:
    """The variables of a file from `lp_lines` or `mps_lines`, in the order of first appearance."""
    lines = [line for line in text.splitlines() if not line.startswith(("\\", "*"))]
    if "COLUMNS" in lines and "RHS" in lines:
        entries = lines[lines.index("COLUMNS") + 1 : lines.index("RHS")]
        words = [word for line in entries for word in line.split()[:1] if word != "MARKER"]
    else:
        words = [word for line in lines if line.startswith(" ") for word in line.split()]
    return [word for word in dict.fromkeys(words) if word.isidentifier()]


def _mps_columns(program: Program, names: Names, sides: list[list[_Side]]) -> Iterator[str]:
    matrix = program.matrix.tocsc()
    starts = matrix.indptr.tolist()
    rows = matrix.indices.tolist()
    values = matrix.data.tolist()
    for whole, columns in groupby(range(len(names.columns)), key=program.integer.__getitem__):
        if whole:
            yield " MARKER 'MARKER' 'INTORG'"
        for column in columns:
            name = names.columns[column]
            span = range(starts[column], starts[column + 1])
            entries = [(side.name, values[at]) for at in span for side in sides[rows[at]]]
            if program.objective[column] or not entries:
                entries.insert(0, (names.objective, program.objective[column]))
            yield from (f" {name} {row} {_number(value)}" for row, value in entries)
        if whole:
            yield " MARKER 'MARKER' 'INTEND'"


def _mps_bounds(name: str, lower: float, upper: float, whole: bool) -> Iterator[str]:
    if lower == -math.inf:
        yield f" {'FR' if upper == math.inf else 'MI'} BOUND {name}"
    elif lower != 0:
        yield f" LO BOUND {name} {_number(lower)}"
    if upper < math.inf:
        yield f" UP BOUND {name} {_number(upper)}"
    elif whole and lower > -math.inf:
        yield f" UP BOUND {name} 1e+30"  # some readers take an integer without one for a binary


def _sides(program: Program, names: Names) -> Iterator[list[_Side]]:
    """The sides of each row. A range becomes two, since not every reader takes ranges."""
    limits = zip(names.rows, program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for name, lower, upper in limits:
        if lower == upper:
            yield [_Side(name, "E", upper)]
        elif math.isfinite(lower) and math.isfinite(upper):
            yield [_Side(f"{name}.least", "G", lower), _Side(f"{name}.most", "L", upper)]
        else:
            sides = (_Side(name, "G", lower), _Side(name, "L", upper))
            yield [side for side in sides if math.isfinite(side.value)]


def _bounds(program: Program, names: Names) -> Iterator[tuple[str, float, float]]:
    return zip(names.columns, program.lower.tolist(), program.upper.tolist(), strict=True)


def _terms(columns: list[int], values: list[float], names: Sequence[str]) -> list[str]:
    terms = [
        f"{'-' if value < 0 else '+'} {_number(abs(value))} {names[column]}"
        for column, value in zip(columns, values, strict=True)
    ]
    return terms or [f"0 {names[0]}"]


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line.strip() and len(line) + len(word) >= _LINE:
            yield line
            line = "  "
        line += f" {word}"
    yield line


def _number(value: float) -> str:
    return "+inf" if value == math.inf else repr(float(value) + 0.0).removesuffix(".0")
