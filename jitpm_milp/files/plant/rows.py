"""The part of a sheet of shop rules that holds for a machine."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from jitpm_milp.files.access import Notify, faults_at, listed, quoted
from jitpm_milp.files.jobs.selection import folded
from jitpm_milp.files.plant.names import MachineNames, heads_machines, parts_in
from jitpm_milp.files.shop.rule_tables import SEARCHED_ROWS
from jitpm_milp.files.tables.headers import key_of
from jitpm_milp.files.tables.sheet import Row, Sheet, column_letter, is_value
from jitpm_milp.files.tables.table import text_of
from jitpm_milp.files.tables.units import BRACKETS, unit_of
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning


@dataclass
class MachineChoice:
    """Picks the rows of the `wanted` machines, and those that name none.

    In a plant with these `names`, one machine is wanted, and an unknown one is a fault. Otherwise
    `--where` has named them, and `is_used` tells whether some sheet had a column of machines.
    """

    wanted: Sequence[str]
    names: MachineNames | None = None
    is_used: bool = False

    def pick(self, sheet: Sheet, notify: Notify) -> Sheet | None:
        """`sheet` without other machines' rows and the column that names them.

        In a plant it is None if nothing in it is for the machine.
        """
        if not self.wanted or not self._is_for_it(sheet, notify):
            return None if self.wanted else sheet
        if (header := self._header(sheet)) is None:
            self._refuse_stray_names(sheet.rows)
            remarks = BRACKETS.findall(sheet.name or "")
            if not (self.names and any(map(self.names.are_listed_in, remarks))):
                self._tell_of_mentions(sheet.rows, notify)
            return sheet
        self.is_used = True
        index, column = header
        heading = text_of(sheet.rows[index].at(column))
        is_wanted = cache(self._is_wanted)
        rows = list(sheet.rows[:index])
        entries = list[str]()
        for row in sheet.rows[index:]:
            text = text_of(row.at(column))
            if text and (len(row.filled()) == 1 or key_of(text) in ("total", "sum")):
                self._refuse_stray_names([row])
                rows.append(row)  # a remark, which the sheet's reader names
                continue
            if text != heading:
                entries.append(text)
            with faults_at(f"row {row.number}, column {column_letter(column)}"):
                if text == heading or is_wanted(text):
                    cells = (*row.cells[:column], "", *row.cells[column + 1 :])
                    rows.append(Row(row.number, cells))
        for_all = [row for row in sheet.rows if not text_of(row.at(column))]
        self._tell_of_mentions([*sheet.rows[:index], *for_all], notify)
        kept = [*filter(is_wanted, entries)]
        if self.names is None:
            found = listed([*map(quoted, dict.fromkeys(filter(None, entries)))])
            notice = f"--where keeps {len(kept):,} of {len(entries):,} rows; "
            notice += f"column {column_letter(column)} ({quoted(heading)}) holds {found}"
            notify(notice if any(map(parts_in, kept)) else warning(notice))
        return replace(sheet, rows=rows) if kept or self.names is None else None

    def _is_wanted(self, text: str) -> bool:
        if self.names:
            return self.wanted[0] in self.names.named_in(text)
        named = {*map(folded, [text, *parts_in(text)])}
        return not parts_in(text) or not named.isdisjoint(map(folded, self.wanted))

    def _is_for_it(self, sheet: Sheet, notify: Notify) -> bool:
        """A sheet with a name like 'Shifts (P1)' is for those machines alone."""
        for remark in BRACKETS.findall(sheet.name or "") if self.names else ():
            if self.names and any(map(self.names.find, [remark, *parts_in(remark)])):
                return self._is_wanted(remark)
            if not unit_of(remark):
                notify(warning(f"{quoted(remark)} is no machine, so the sheet holds for all"))
        return True

    def _header(self, sheet: Sheet) -> tuple[int, int] | None:
        """The index of the header's row, and the column of machines, if there is one."""
        for index, row in enumerate(sheet.rows[:SEARCHED_ROWS]):
            for column in row.filled_columns()[:50] if row.filled()[1:] else ():
                text = text_of(row.at(column))
                is_name = re.search(r"\d", text) or (self.names and self.names.find(text))
                if heads_machines(text) and not is_name:
                    return index, column
        return None

    def _tell_of_mentions(self, rows: Sequence[Row], notify: Notify) -> None:
        """A title or a reason like 'Repair of P2' does not keep its rows to that machine."""
        if self.names is None or not rows:
            return
        texts = {text: row.number for row in reversed(rows) for text in row.filled()[:200]}
        found = sorted((n, text) for text, n in texts.items() if self.names.mentioned_in(text))
        if found:
            places = listed([f"{quoted(text)} in row {number}" for number, text in found], 3)
            effect = "a machine is named, but a row holds for all machines"
            notify(warning(f"{places}: {effect} unless a column Machine says otherwise"))

    def _refuse_stray_names(self, rows: Sequence[Row]) -> None:
        """A machine over a column or a block of rows must not pass for a label."""
        for row in rows[:SEARCHED_ROWS] if self.names else ():
            for text in row.filled()[:200]:
                if self.names and self.names.find(text) and not is_value(text):
                    raise InputError(
                        f"row {row.number}: {quoted(text)} is a machine's name; add a column "
                        "headed Machine, and fill it in each row that does not hold for all"
                    )
