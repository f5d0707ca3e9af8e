"""The rows under the header of a sheet of shop rules, as a `Table` for one machine."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.files.jobs.names import COLUMNS, says
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.layout import columns_named
from jitpm_milp.files.tables.sheet import Row, Sheet
from jitpm_milp.files.tables.table import Table
from jitpm_milp.files.tables.words import meanings
from jitpm_milp.problem.errors import InputError

_ALL_MACHINES = {"", "all", "alle", "any"}
"""What stands in a row that holds for every machine."""


@dataclass
class MachineChoice:
    """The conditions of `--where` like 'Machine=K1', and whether some sheet had use for them."""

    conditions: Sequence[str] = ()
    is_used: bool = field(default=False, init=False)

    @classmethod
    def among(cls, conditions: Sequence[str]) -> "MachineChoice":
        matches = (re.fullmatch(r"([^=!]+)=.+", str(condition)) for condition in conditions)
        return cls([m[0] for m in matches if m and says(COLUMNS["machine"], m[1])])

    def not_for(self, table: Table) -> list[str]:
        """The conditions on a column that `table` does not have."""
        headers = table.headers
        return [
            c for c in self.conditions if not columns_named(c.split("=")[0], headers, table.sheet)
        ]

    def pick(self, table: Table) -> Table:
        """`table` without the rows of other machines."""
        wanted = {key_of(condition.partition("=")[2]) for condition in self.conditions}
        columns = [c for c in table.unused if says(COLUMNS["machine"], table.header_at(c))]
        if not (wanted and columns):
            return table
        self.is_used = True
        texts = table.texts_at(columns[0])
        named = [{*map(key_of, [text, *re.split("[,;]", text)])} for text in texts]
        kept = [
            row
            for row, n in zip(table.rows, named, strict=True)
            if n & wanted or n <= _ALL_MACHINES
        ]
        tell = table.notify if any(names & wanted for names in named) else table.warn
        found = listed([*map(quoted, dict.fromkeys(filter(None, texts)))])
        place = table.column_at(columns[0])
        tell(f"--where keeps {len(kept):,} of {len(table):,} rows; {place} holds {found}")
        return replace(table, rows=kept, told=table.told | {columns[0]})


@contextmanager
def rule_table(
    sheet: Sheet,
    headers: Sequence[str],
    rows: Sequence[Row],
    machines: MachineChoice,
    notify: Notify,
    known: str,
) -> Iterator[Table]:
    """The table of `rows`, whose reader adds each column that it understands to `told`.

    The others are named afterwards: in a warning, or with the faults if there are some. `known`
    lists the headers that the reader knows.
    """
    table = machines.pick(Table("", sheet, headers, rows, {}, {}, {}, (), notify))
    table.told.update(c for c in table.unused if "note" in meanings(table.header_at(c)))
    if hidden := [row for row in table.rows if row.number in sheet.hidden_rows]:
        table.warn(f"hidden, but read too: {table.row_names(hidden, 5)}; delete what does not hold")

    def way_out(column: int) -> str:
        if says(COLUMNS["machine"], header := table.header_at(column)):
            first = next(filter(None, table.texts_at(column)))
            return (
                f'every row counts, unless one machine is picked, as in --where "{header}={first}"'
            )
        return f"the headers that are read are {known}, and a column headed Note is passed over"

    try:
        yield table
    except InputError as error:
        raise InputError(*table.unread(way_out), *error.faults) from None
    for doubt in table.unread(way_out):
        table.warn(doubt)
