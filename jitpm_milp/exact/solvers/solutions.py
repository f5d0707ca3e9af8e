"""Solvers' solution files: those of HiGHS and CBC, and plain lines of a name and a value."""

import math
import re
from typing import Literal, NamedTuple

Status = Literal["optimal", "infeasible", "stopped"]

_NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf(inity)?|nan)", re.I)
_CBC_HEAD = re.compile(r"(.*?) - objective value\s+(\S+)")
_OBJECTIVE = re.compile(r"^\W*(?:objective(?: value)?\s*[:=]?|=obj=)\s*(\S+)\s*$", re.I | re.M)


class Solution(NamedTuple):
    """Values by variable name, where zeros may be left out; none if the solver found nothing."""

    status: Status
    objective: float | None
    values: dict[str, float]


def parse_solution(text: str) -> Solution:
    """The status, objective and values in the text of a solution file of any known style."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if lines and (head := _CBC_HEAD.match(lines[0])):
        return _from_cbc(head[1], head[2], lines[1:])
    said = re.search(r"^Model status:?\s*(.*)", text, re.M)
    status = _status(said[1] if said else "")
    stated = _OBJECTIVE.search(text)
    values = _from_table(lines) if lines[:1] == ["Columns"] else _from_pairs(lines)
    empty = status == "infeasible" or re.search(r"^# Primal solution values\s+None", text, re.M)
    return Solution(status, _number(stated[1]) if stated else None, {} if empty else values)


def _from_cbc(said: str, objective: str, lines: list[str]) -> Solution:
    status = _status(said)
    if status == "infeasible" or "no integer solution" in said:
        return Solution(status, None, {})
    rows = (line.removeprefix("**").split() for line in lines)
    return Solution(status, _number(objective), _values([row[1:3] for row in rows]))


def _from_pairs(lines: list[str]) -> dict[str, float]:
    # In a file from HiGHS, dual values and the basis follow under the same names.
    ends = (at for at, line in enumerate(lines) if line.startswith(("# Rows", "# Dual")))
    return _values([line.split()[:2] for line in lines[: next(ends, None)]])


def _from_table(lines: list[str]) -> dict[str, float]:
    """HiGHS's pretty style: index, bounds, value, type and name, with dual values if any."""
    rows = (line.split() for line in lines[2 : lines.index("Rows") if "Rows" in lines else None])
    numbered = [([*filter(_NUMBER.fullmatch, row[1:-1])], row[-1]) for row in rows]
    return _values([[name, numbers[2]] for numbers, name in numbered if len(numbers) > 2])


def _values(rows: list[list[str]]) -> dict[str, float]:
    pairs = ((row[0], _number(row[1])) for row in rows if len(row) == 2)
    return {name: value for name, value in pairs if value is not None}


def _status(said: str) -> Status:
    if said.lower().startswith("optimal"):
        return "optimal"
    return "infeasible" if "infeasible" in said.lower() else "stopped"


def _number(word: str) -> float | None:
    return float(word) if _NUMBER.fullmatch(word) and math.isfinite(float(word)) else None
