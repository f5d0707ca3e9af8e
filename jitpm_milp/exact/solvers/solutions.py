"""Solvers' solution files: those of HiGHS, CBC and GLPK, and plain lines of a name and a value."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from jitpm_milp.problem.errors import InputError

Status = Literal["optimal", "infeasible", "stopped"]

# Any float as a solver prints it.
_NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf(inity)?|nan)", re.I)
# CBC's first line: its status and its objective.
_CBC_HEAD = re.compile(r"(.*?) - objective value\s+(\S+)")
# From `glpsol --write`: the kind of problem, the number of columns, the status and the objective.
_GLPK_WRITTEN = re.compile(
    r"^s (mip|bas|ipt) [0-9]+ ([0-9]{1,9}) ([a-z](?: [a-z])?) (\S+)\s*$", re.M
)
# From `glpsol --output`: the head, a column's name and value, and the statuses of infeasibility.
_GLPK_PRINTED = re.compile(r"^Status: +(.*)\nObjective: +(?:\S+ = )?(\S+)", re.M)
_GLPK_COLUMN = re.compile(r"^ *[0-9]+ (\S+)\s+(?:(?:\*|B|N[LUFS]) +)?(\S+)", re.M)
_GLPK_INFEASIBLE = ("EMPTY", "INFEASIBLE (FINAL)")
# The objective in any other style.
_OBJECTIVE = re.compile(r"^\W*(?:objective(?: value)?\s*[:=]?|=obj=)\s*(\S+)\s*$", re.I | re.M)


class Solution(NamedTuple):
    """Values by variable name, where zeros may be left out; none if the solver found nothing."""

    status: Status
    objective: float | None
    values: dict[str, float]


def parse_solution(text: str, columns: Callable[[], Sequence[str]] = list) -> Solution:
    """The status, objective and values in the text of a solution file of any known style.

    One style numbers the variables. `columns` then gives their names, in the order in which they
    first appear in the model file.
    """
    opening = text[:2000]  # GLPK's heads take a few lines, and a file can be large
    if head := _GLPK_WRITTEN.search(opening):
        return _from_glpk_numbers(head, text, columns())
    if head := _GLPK_PRINTED.search(opening):
        return _from_glpk_report(head, text)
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


def _from_glpk_numbers(head: re.Match[str], text: str, names: Sequence[str]) -> Solution:
    """The style of `glpsol --write`: a line `j NUMBER [STATUS] VALUE [DUAL]` for each column."""
    kind, count, state, objective = head.groups()
    if int(count) != len(names):
        raise InputError(
            f"it is a solution of another model: it has {int(count):,} variables, and this one "
            f"has {len(names):,}"
        )
    if state[0] not in "of":
        return Solution("infeasible" if state[0] == "n" else "stopped", None, {})
    rows = [line.split() for line in text.splitlines() if line.startswith("j ")]
    if [row[1:2] for row in rows] != [[str(at + 1)] for at in range(len(names))]:
        raise InputError(f"it does not list the variables 1 to {len(names):,}; was it cut short?")
    at = 3 if kind == "bas" else 2
    values = _values([[name, *row[at : at + 1]] for name, row in zip(names, rows, strict=True)])
    return Solution("optimal" if state in ("o", "f f") else "stopped", _number(objective), values)


def _from_glpk_report(head: re.Match[str], text: str) -> Solution:
    """The style of `glpsol --output`: a table in which a long name has a line to itself."""
    said = head[1].strip().removeprefix("INTEGER ")
    objective = _number(head[2])
    if said not in ("OPTIMAL", "NON-OPTIMAL", "FEASIBLE"):
        return Solution("infeasible" if said in _GLPK_INFEASIBLE else "stopped", None, {})
    rows = _GLPK_COLUMN.findall(text.partition("Column name")[2])
    return Solution(_status(said), objective, _values(rows))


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
