"""The ids of a table's jobs, and the check that no list of jobs stands in it twice."""

import re
from collections import Counter

from jitpm_milp.files.access import listed
from jitpm_milp.files.jobs.columns import unused_saying
from jitpm_milp.files.jobs.names import COLUMNS, FAMILIES, JOBS, ORDER_NUMBER, ignored_feature, says
from jitpm_milp.files.tables.headers import DOUBTFUL, key_of
from jitpm_milp.files.tables.sheet import Row, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.errors import InputError

_PADDING = re.compile(r"  +(?=\d)")
"""Spaces that align a number."""
_GENERIC = ("name", "no", "nr", "number")
"""Sure headers of ids that may as well head a customer's name or a row counter."""


def find_ids(table: Table) -> None:
    """Give the field `id` a better column, unless the user chose it or a sure header holds ids.

    Unique order numbers are best. Failing those, a column of unique names at the left will do.
    """
    if "id" in table.chosen:
        return
    if "id" in table:
        weak = table.levels["id"] == DOUBTFUL or key_of(table.header("id")) in _GENERIC
        if not weak and len({*(ids := [*filter(None, table.texts("id"))])}) == len(ids):
            return
    found = unused_saying(table, ORDER_NUMBER)
    if "id" not in table and (names := _name_column(table)) is not None:
        found.append(names)
    if unique := [c for c in found if len(set(table.texts_at(c)) - {""}) == len(table)]:
        table.fields["id"] = unique[0]
        table.levels["id"] = DOUBTFUL


def job_ids(table: Table) -> list[str]:
    """The id of each row, which may be empty or repeated."""
    if "id" in table:
        ids = table.texts("id")
        # Reports align numbers with spaces, as in 'Job  8' over 'Job 10'.
        plain = [_PADDING.sub(" ", name) if "  " in name else name for name in ids]
        return plain if len(set(plain)) == len(set(ids)) else ids
    _check_listed_once(table)
    table.notify("no column holds ids, so the jobs are called J1, J2, ... in the table's order")
    return [f"J{number}" for number in range(1, len(table) + 1)]


def _name_column(table: Table) -> int | None:
    """The first column, if it holds words and its header says nothing else."""
    first = min(table.unused, default=None)
    if first is None or first > min(table.fields.values()):
        return None
    header = table.header_at(first)
    others = "|".join([COLUMNS["status"], COLUMNS["machine"], FAMILIES[0]])
    if ignored_feature(header) or says(others, header):
        return None
    return None if all(map(is_value, table.cells_at(first))) else first


def _check_listed_once(table: Table) -> None:
    """Refuse a second list of the same jobs, as in two plans on one sheet; warn of single repeats.

    Without ids a job is known by its time, its due date and any name or order number. A list ends
    at an empty row, a note or a header, or where the jobs start again without one.
    """
    names = [
        column
        for column in table.unused
        if column == _name_column(table) or _could_be_id(table.header_at(column))
    ]
    columns = [*names, table.fields["processing_time"], table.fields["due_date"]]
    keys = list(zip(*map(table.texts_at, columns), strict=True))
    if len(set(keys)) == len(keys):
        return
    rows = table.rows
    first = {key: index for index, key in reversed([*enumerate(keys)])}
    repeats = [index for index, key in enumerate(keys) if first[key] != index]
    starts = [i for i in range(1, len(rows)) if rows[i].number > rows[i - 1].number + 1]
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        again = {key for key in keys[start:end] if first[key] < start}
        if len(again) > len({*keys[start:end]}) / 2 and (len(again) > 1 or len(first) == 1):
            raise _listed_twice(table, start, first[next(k for k in keys[start:end] if k in again)])
    size = repeats[0]  # the jobs up to the first repeat may come again at once, in any order
    if size > 1 and Counter(keys[:size]) == Counter(keys[size : 2 * size]):
        raise _listed_twice(table, size, first[keys[size]])
    if names:
        pairs = [
            f"{table.row_name(rows[i])} as {table.row_name(rows[first[keys[i]]])}" for i in repeats
        ]
        same = f"the same name, time and due date stand in {listed(pairs, most=4)}"
        table.warn(f"{same}; each row is planned as a job of its own")


def _could_be_id(header: str) -> bool:
    named = JOBS.field_of(header) == "id" and key_of(header) not in _GENERIC[1:]
    return named or says(ORDER_NUMBER, header)


def _listed_twice(table: Table, start: int, earlier: int) -> InputError:
    rows = table.rows
    return InputError(
        f"{table.source}: after {table.row_name(Row(rows[start].number - 1, ()))} the jobs are "
        f"listed again ({table.row_name(rows[start])} is like {table.row_name(rows[earlier])}), "
        "which would double the work. Keep one list, or pick it with --where; if they are all "
        "different jobs, add a column of unique ids"
    )
