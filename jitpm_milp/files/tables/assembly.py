"""Turning a layout into a `Table`: refusing what is ambiguous, and saying what was decided."""

from collections.abc import Iterator, Sequence

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.files.tables.delimited import SPACES, WIDE_SPACES
from jitpm_milp.files.tables.layout import NOT_USED, Layout, LayoutFinder
from jitpm_milp.files.tables.records import ClassifiedRows, RowClassifier
from jitpm_milp.files.tables.sheet import Row, Sheet, cell_text, is_empty, is_value
from jitpm_milp.files.tables.table import MOST_FAULTS, Table
from jitpm_milp.problem.errors import InputError, raise_faults


def assemble(
    source: str, sheet: Sheet, layout: Layout | None, finder: LayoutFinder, notify: Notify
) -> Table:
    """The table that `layout` finds in `sheet`."""
    vocabulary = finder.vocabulary
    if layout is None:
        raise InputError(_no_header(sheet, vocabulary.needs))
    sheet = sheet.transpose() if layout.transposed else sheet
    fields = {field: columns[0] for field, columns in layout.columns.items()}
    numbers = [field for field in fields if not vocabulary.holds_text(field)]
    rows = sheet.rows[layout.body :]
    table = Table(
        source, sheet, layout.headers, rows, fields, layout.levels, finder.chosen, numbers, notify
    )
    if not table.headless:
        raise_faults([*_missing(layout, finder), *_clashes(layout, table)])
    header = sheet.rows[layout.body - 1] if layout.headers else None
    classifier = RowClassifier(vocabulary, fields)
    body = classifier.classify(rows, header)
    if not body.records:
        cause = ", only errors like #REF! or formulas without a stored value" * bool(body.errors)
        raise InputError(f"there is no {vocabulary.record} under the header{cause}")
    if not layout.headers and finder.transposed is None and "id" in vocabulary.fields:
        _check_direction(sheet, layout, body.records)
    table.rows = body.records
    raise_faults([*_misaligned(table)][:MOST_FAULTS])
    above = sheet.rows[: layout.body]
    passed = [row for row in above if classifier.is_complete(row)]
    body.notes[:0] = [row for row in above if not header and row not in passed]
    _tell_of_rows(table, body, passed, vocabulary.record)
    return table


def _check_direction(sheet: Sheet, layout: Layout, records: Sequence[Row]) -> None:
    """Refuse a block of bare numbers whose records may as well run along the columns."""
    width = len(records[0].filled())
    used = {c for cs in layout.columns.values() for c in cs}
    if width <= len(records) or not all(is_value(text) for text in records[0].filled()):
        return
    firsts = [row.filled()[0] for row in records]
    counts = [row.filled() for row in sheet.rows[: layout.body]]
    numbered = any(firsts == [str(n + i) for i in range(len(firsts))] for n in (0, 1))
    settled = numbered or len(used) >= width or [str(len(records))] in counts
    if [str(width)] in counts or not (settled or max(used) >= records[-1].number):
        raise InputError(
            f"there is no header, and {len(records)} row(s) of {width} numbers. If each column is "
            "a job, add --jobs-in columns and give --column the numbers of the file's rows; "
            "if each row is a job, add --jobs-in rows"
        )


def _no_header(sheet: Sheet, needs: Sequence[Sequence[str]]) -> str:
    wanted = ", or ".join(listed(need) for need in needs)
    example = " ".join(f"--column {field}=COLUMN" for field in needs[0])
    across = ". If each job is a column, add --jobs-in columns and give the numbers of rows"
    return (
        f"no header names the columns {wanted}; the first row has "
        f"{listed([quoted(text) for text in sheet.rows[0].filled()])}. "
        f"Add a header, or give each column's header, number or letter, as in {example}"
    ) + across * ("due_date" in needs[0])


def _missing(layout: Layout, finder: LayoutFinder) -> Iterator[str]:
    headers = listed([quoted(header) for header in layout.headers if header], most=15)
    for field, name in finder.chosen.items():
        if field not in layout.columns and name.lower() != NOT_USED:
            yield f"--column {field}={quoted(name)} is none of the headers {headers}"
    need = max(finder.vocabulary.needs, key=lambda need: len({*need} & {*layout.columns}))
    for field in () if finder.usable(layout) else need:
        if field not in layout.columns and finder.chosen.get(field, NOT_USED).lower() == NOT_USED:
            yield f"none of the headers {headers} says {field}; name it: --column {field}=HEADER"


def _clashes(layout: Layout, table: Table) -> Iterator[str]:
    """A fault for each field with two columns or an empty one, and each column with two fields."""
    owners: dict[int, str] = {}
    for field, columns in layout.columns.items():
        read = table.rows if len(columns) > 1 or field in table.chosen else ()
        contents = {tuple(cell_text(row.at(column)) for row in read) for column in columns}
        if len(contents) > 1:
            names = table.columns_at(columns)
            yield f"{names} could each be {field}; pick one with --column {field}=COLUMN"
        elif field in table.chosen and table.rows and not any(contents.pop()):
            yield f"--column {field}: {table.column_at(columns[0])} is empty"
        elif (owner := owners.setdefault(columns[0], field)) != field and "weight" not in field:
            if {owner, field} == {"id", "family"}:
                continue  # set-up times may be given from job to job
            yield f"--column gives {table.column_at(columns[0])} to both {owner} and {field}"


def _misaligned(table: Table) -> Iterator[str]:
    """A fault for each row with a separator too many, whose cells are in the wrong columns."""
    separator = table.sheet.separator
    if separator is None or table.sheet.transposed:
        return
    width = len(table.headers) or min(len(row.cells) for row in table.rows)
    for row in (row for row in table.rows if len(row.cells) != width):
        extra = [cell for cell in row.cells[width:] if not is_empty(cell)]
        spaced = separator in (SPACES, WIDE_SPACES)
        if spaced or (extra and is_value(extra[0]) and (table.headers or separator == ",")):
            yield (
                f"{table.row_name(row)} has {len(row.cells)} cells where {width} are expected; "
                f"a cell that holds {quoted(separator)} needs quotes around it"
            )


def _tell_of_rows(table: Table, body: ClassifiedRows, passed: Sequence[Row], record: str) -> None:
    """Give notices on the rows; `passed` are those above the header that look like records."""
    for rows, tell, cause in (
        (body.errors, table.warn, "left out for holding nothing but errors of formulas"),
        (passed, table.warn, "left out for standing above the header"),
        (body.notes, table.notify, "left out as totals or notes"),
        (body.doubtful, table.warn, f"read as a {record}, though it may be a total or a comment"),
    ):
        if names := [f"{table.row_name(row)} ({quoted(row.filled()[0])})" for row in rows]:
            tell(f"{cause}: {listed(names)}")
