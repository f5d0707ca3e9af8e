"""The rows under the header of a sheet of shop rules, as a `Table`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from jitpm_milp.files.access import Notify
from jitpm_milp.files.jobs.names import COLUMNS, says
from jitpm_milp.files.tables.sheet import Row, Sheet
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.words import meanings
from jitpm_milp.problem.errors import InputError

SEARCHED_ROWS = 20
"""Only a title and a few notes stand over the header."""


@contextmanager
def rule_table(
    sheet: Sheet, headers: Sequence[str], rows: Sequence[Row], notify: Notify, known: str
) -> Iterator[Table]:
    """The table of `rows`, whose reader adds each column that it understands to `told`.

    The others are named afterwards: in a warning, or with the faults if there are some. `known`
    lists the headers that the reader knows.
    """
    table = Table("", sheet, headers, rows, {}, {}, {}, (), notify)
    table.told.update(c for c in table.unused if "note" in meanings(table.header_at(c)))
    if hidden := [row for row in table.rows if row.number in sheet.hidden_rows]:
        table.warn(f"hidden, but read too: {table.row_names(hidden, 5)}; delete what does not hold")

    def way_out(column: int) -> str:
        header = table.header_at(column)
        if says(COLUMNS["machine"], header) and "Machine" not in known:
            first = next(filter(None, table.texts_at(column)))
            return (
                "every row counts, unless a sheet 'Machines' or --machines lists the machines, or "
                f'one is picked, as in --where "{header}={first}"'
            )
        return f"the headers that are read are {known}, and a column headed Note is passed over"

    try:
        yield table
    except InputError as error:
        raise InputError(*table.unread(way_out), *error.faults) from None
    for doubt in table.unread(way_out):
        table.warn(doubt)
