"""The machines that each order of a list can use, and its time on each.

    time on a machine = run time * the machine's factor + the order's own set-up time

The factor is the reciprocal of the machine's speed. A sheet of times by product takes the place of
the list's own times: the list then gets a column of ones under that sheet's label, so that units,
quantities and batches count as they always do, and the sheet's numbers are the factors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.columns import assign_only, candidates
from jitpm_milp.files.jobs.names import COLUMNS, says
from jitpm_milp.files.jobs.processing import TIME, OrderTimes, processing_times, time_fields
from jitpm_milp.files.jobs.selection import folded
from jitpm_milp.files.jobs.time_units import header_unit
from jitpm_milp.files.jobs.values import BAD, ValueReader, is_number
from jitpm_milp.files.plant.names import MachineNames, heads_machines, parts_in
from jitpm_milp.files.plant.times import EXAMPLES, SAYS_FOR_WHAT, MachineTimes
from jitpm_milp.files.tables.headers import CHOSEN, key_of
from jitpm_milp.files.tables.sheet import Row, is_value
from jitpm_milp.files.tables.table import Table
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact

_ALTERNATIVE = r"^(alt\w*|back ?up|second\w*|2nd|ausweich\w*)\b"
"""Starts the header of a further machine that an order may use."""
_NO_ALTERNATIVE = {"", "-", "–", "—", "none", "no", "n/a", "null", "keine"}
"""Cells that add no further machine."""


def find_machines(table: Table) -> list[str]:
    """Assign the columns of the orders' machines, and give their cells' texts."""
    found = [column for column in table.unused if heads_machines(table.header_at(column))]
    further = [column for column in found if says(_ALTERNATIVE, table.header_at(column))]
    assign_only(table, "machine", [column for column in found if column not in further])
    for column in further if "machine" in table else ():
        table.fields[f"machine {column}"] = column
    return [text for field in _machine_fields(table) for text in table.texts(field)]


def tell_of_unread_machines(table: Table, names: MachineNames) -> None:
    """Warn of each unused column that mostly lists machines, whatever its header."""
    for column in () if table.chosen.get("machine", "").lower() == "none" else table.unused:
        texts = {*filter(parts_in, {*table.texts_at(column)})}
        listing = [text for text in texts if names.are_listed_in(text) and not is_value(text)]
        if 2 * len(listing) > len(texts):
            table.told.add(column)
            table.warn(
                f"{table.column_at(column)} names machines, but the plan does not allow for it; "
                "those that an order can use belong under Machine or Alternative machine"
            )


def with_times_column(table: Table, times: MachineTimes) -> Table:
    """`table` with its column of products assigned, and with the column that stands for `times`."""
    if "" not in times.factors and "product" not in table:
        _find_products(table, times)
    if TIME in table:
        table.told.add(table.fields[TIME])
        cause = f"{table.column(TIME)} does not count, since {times.place} gives the times"
        table.warn(f"{cause}; --machine-times none leaves that out")
    width = max(len(table.headers), *(len(row.cells) for row in table.rows))
    return replace(
        table,
        headers=[*table.headers, *[""] * (width - len(table.headers)), times.label],
        rows=[Row(n, (*cells, *[""] * (width - len(cells)), 1)) for n, cells in table.rows],
        fields={**table.fields, TIME: width},
        levels={**table.levels, TIME: CHOSEN},
        chosen={**table.chosen, TIME: times.label},
        borrowed={width: times.place},
    )


@dataclass(frozen=True)
class PlantOrders:
    """Reads the orders' times for the machines with these `ids`, which are among the `names`."""

    ids: Sequence[str]
    names: MachineNames
    speeds: Mapping[str, Fraction]
    times: MachineTimes | None

    def time_fields(self, values: ValueReader) -> list[dict[str, Any]]:
        """For each record, the fields of `Job` for times and machines."""
        self._check(values)
        found = processing_times(values)
        return [
            self._fields(found, index, self._factors(values, index, allowed))
            for index, allowed in enumerate(self._allowed(values))
        ]

    def _check(self, values: ValueReader) -> None:
        """Refuse times whose unit is open, or that may be for a piece or for the whole order."""
        table = values.table
        if (times := self.times) is None:
            return
        doubt = f"{times.place}: {quoted(times.label)}"
        if values.unit and not header_unit(times.label):
            raise InputError(f"{doubt} names no unit of time; write it like {EXAMPLES}")
        is_by_order = "id" in table and table.fields.get("product") == table.fields["id"]
        is_settled = is_by_order or "quantity" in table.chosen or says(SAYS_FOR_WHAT, times.label)
        if not is_settled and candidates(table, COLUMNS["quantity"]):
            raise InputError(f"{doubt} may be for a piece or an order; write it like {EXAMPLES}")

    def _allowed(self, values: ValueReader) -> list[Any]:
        """For each record, the machines that its cells name, or `BAD`."""
        table = values.table
        fields = _machine_fields(table)
        named_in = cache(self.names.named_in)
        headless = [column for column in table.unused if not table.header_at(column)]

        def allowed(index: int) -> Any:
            texts = {field: table.texts(field)[index] for field in fields}
            named = set[str]()
            for field, text in texts.items():
                if field != "machine" and folded(text) in _NO_ALTERNATIVE:
                    continue
                try:
                    named.update(named_in(text))
                except InputError as error:
                    cause, _, remedy = error.faults[0].rpartition("; ")
                    return values.refuse(index, field, cause, remedy)
            if fields and any(self.names.find(table.texts_at(c)[index]) for c in headless):
                cause = "its machines go on in a column without a header"
                return values.refuse(index, "machine", cause, "list them as in P1|P2")
            return [machine for machine in self.ids if machine in named or not fields]

        return list(map(allowed, range(len(table))))

    def _factors(self, values: ValueReader, index: int, allowed: Any) -> Any:
        """The factor of each machine that a record can use, or `BAD`."""
        table = values.table
        if allowed is BAD:
            return BAD
        if self.times is None:
            factors = {machine: 1 / self.speeds.get(machine, Fraction(1)) for machine in allowed}
            return factors or values.refuse(index, "machine", "--where leaves it no machine", "")
        product = table.texts("product")[index] if "product" in table else ""
        known = self.times.factors.get(folded(product)) or self.times.factors.get("", {})
        if factors := {machine: known[machine] for machine in allowed if machine in known}:
            return factors
        machines = f" on {listed([*map(quoted, allowed)])}" * bool(known)
        cause = f"{self.times.place} has no time for {quoted(product)}{machines}"
        return values.refuse(index, "product", cause, "add it there")

    def _fields(self, found: OrderTimes, index: int, factors: Any) -> dict[str, Any]:
        time, work, rest, is_stated = (column[index] for column in found)
        if factors is BAD and time != 0:
            return {TIME: BAD, "remaining_time": rest if rest == 0 else None}
        is_plain = factors == dict.fromkeys(self.ids, 1)
        if is_plain or not (is_number(time) and time) or rest is BAD:
            return time_fields(time, rest)

        def on_each(time: Any, setup: Any) -> dict[str, Fraction]:
            run = exact(time) - setup
            return {machine: run * factor + setup for machine, factor in factors.items()}

        setup = exact(time) - exact(work)
        whole = on_each(time, setup)
        # Beside a sheet of times, the list has no speed at which a stated rest could count.
        if not rest or (is_stated and self.times):
            return {TIME: min(whole.values()), "machines": whole, "remaining_time": rest}
        rests = on_each(rest, 0 if is_stated else setup)
        fastest = min(rests, key=rests.__getitem__)
        return dict.fromkeys([TIME, "remaining_time"], rests[fastest]) | {
            "machines": rests,
            "full_time": whole[fastest],
            "full_times": whole if len(whole) > 1 else None,
        }


def _machine_fields(table: Table) -> list[str]:
    return [field for field in table.fields if field.split()[0] == "machine"]


def _find_products(table: Table, times: MachineTimes) -> None:
    """Take the column with the sheet's own header, or else that in which most are its products."""
    columns = [*table.unused, *(table.fields[f] for f in ("id", "family") if f in table)]
    found = [c for c in columns if times.key and key_of(table.header_at(c)) == key_of(times.key)]
    for column in () if found else columns:
        texts = {*map(folded, {*table.texts_at(column)})} - {""}
        found += [column] * (2 * len(texts & times.factors.keys()) > len(texts))
    assign_only(table, "product", found)
    if "product" not in table:
        cause = f"no column holds the products of {times.place}"
        raise InputError(f"{table.source}: {cause}; name it with --column product=COLUMN")
    table.notify(f"{table.column('product')} picks each order's times from {times.place}")
