"""How far each order of a list is: its status, its actual times, and what remains of it."""

from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.columns import assign_only, candidates, unused_saying
from jitpm_milp.files.jobs.names import COLUMNS, says
from jitpm_milp.files.jobs.statuses import is_held, status_of
from jitpm_milp.files.jobs.values import BAD, ValueReader, is_number
from jitpm_milp.files.tables.datetimes import is_date
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.table import Table, is_missing
from jitpm_milp.files.tables.words import truth_of
from jitpm_milp.problem.data.facts import CLOSED, status_by_facts, tell_of_closed
from jitpm_milp.problem.data.instance import ClosedOrder
from jitpm_milp.problem.notices import warning

_EFFECTS = {
    "status": "done and cancelled orders are not planned, and a running one goes first",
    "actual_start": "an order that has begun and not ended is running",
    "actual_end": "an order that has ended is done",
    "remaining_time": "only so much work of the order is planned",
}
"""The fields that this module finds, and what each does to the plan."""
_PLAIN_REST = r"^remaining (time|work|duration|(run|processing) time)\b|^rest(aufwand|bearb)"
"""Headers that speak of the work that is left, as the manual's own does."""


def find_progress(table: Table, has_start: bool) -> None:
    """Assign the columns of statuses, actual times and remaining times, and say so.

    A list without a start is no plan for today. There, only the field's own name heads statuses.
    """
    found = unused_saying(table, COLUMNS["own_status"]) or [
        column for column in table.unused if status_of(table.header_at(column)) in CLOSED
    ]
    found = [column for column in found if _holds_statuses(table, column)]
    named = [column for column in found if key_of(table.header_at(column)) == "status"]
    assign_only(table, "status", named or found * has_start)
    for field in ("actual_start", "actual_end", "remaining_time"):
        assign_only(table, field, candidates(table, COLUMNS[field]))
    if "actual_end" not in table:
        ended = candidates(table, r"^(completed|finished|done)$")
        assign_only(table, "actual_end", [c for c in ended if any(map(is_date, table.cells_at(c)))])
    for field in (field for field in _EFFECTS if field in table):
        notice = f"{table.column(field)} is read as {field}: {_EFFECTS[field]}"
        notice += f"; --column {field}=none leaves it out"
        # 'Time left' could also be the time until the due date.
        is_sure = field != "remaining_time" or field in table.chosen
        is_sure = is_sure or says(_PLAIN_REST, table.header(field))
        table.notify(notice if is_sure else warning(notice))


def statuses(table: Table) -> list[str | None]:
    """Each record's stated status. Any other word is named, and its order is planned."""
    texts = table.texts("status")
    known = _meanings(table, table.fields["status"])
    if unknown := [text for text, status in known.items() if status is None]:
        name = " ".join(table.header("status").split()) or table.fields["status"] + 1
        table.warn(
            f"{table.column('status')} holds {listed([*map(quoted, unknown)])}, which is none of "
            "done, running, not started, open and cancelled, so those orders are planned; "
            f'--where "{name}!={unknown[0]}" leaves them out'
        )
    known |= {text: "not started" if is_held(text) else "open" for text in unknown}
    return [*map(known.get, texts)]


def closed_orders(values: ValueReader, columns: dict[str, list[Any]]) -> dict[int, ClosedOrder]:
    """The orders that are done or cancelled, by record. Their other cells need not be sound."""
    facts = ("status", "actual_start", "actual_end", "remaining_time")
    if not any(field in columns for field in facts):
        return {}
    cells = (columns.get(field, [None] * len(values.table)) for field in ("id", "family", *facts))
    closed = {}
    for index, (name, family, stated, *times) in enumerate(zip(*cells, strict=True)):
        start, end, remaining = (time if is_number(time) else None for time in times)
        status = status_by_facts(stated, start, end, remaining)
        if status in CLOSED and (stated in CLOSED or BAD not in times):
            machines = [*(columns["machines"][index] or ())] if "machines" in columns else []
            machine = machines[0] if len(machines) == 1 else None
            closed[index] = ClosedOrder(name, status, family, start, end, machine)
    tell_of_closed(list(closed.values()), values.table.notify)
    return closed


def _holds_statuses(table: Table, column: int) -> bool:
    """'State' may as well be a part of an address, and 'Completed' a number of pieces."""
    meanings = _meanings(table, column).values()
    if status_of(table.header_at(column)):
        may_count = "1" in table.texts_at(column) and candidates(table, COLUMNS["quantity"])
        return all(meanings) and not may_count
    return any(meanings) or says("status", table.header_at(column))


def _meanings(table: Table, column: int) -> dict[str, str | None]:
    """The status for each text in a column, or None where it is not understood."""
    ticked = status_of(table.header_at(column))

    def meaning(text: str) -> str | None:
        if ticked and (truth := truth_of(text)) is not None:
            return ticked if truth else "open"
        return status_of(text)

    texts = dict.fromkeys(table.texts_at(column))
    return {text: meaning(text) for text in texts if not is_missing(text)}
