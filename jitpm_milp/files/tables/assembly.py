"""Turning a layout into a `Table`: refusing what is ambiguous, and saying what was decided."""

from collections.abc import Callable, Iterator, Sequence

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.tables.body import Body, Sorter
from jitpm_milp.files.tables.delimited import SPACES, WIDE_SPACES
from jitpm_milp.files.tables.grid import Grid, Row, cell_text, is_empty, is_value
from jitpm_milp.files.tables.headers import DOUBTFUL
from jitpm_milp.files.tables.layout import NOT_USED, Layout, Search
from jitpm_milp.files.tables.table import MOST_FAULTS, Axes, Table
from jitpm_milp.problem.errors import InputError, raise_faults


def assemble(
    source: str, grid: Grid, layout: Layout | None, search: Search, notify: Callable[[str], None]
) -> Table:
    """The table that `layout` finds in `grid`."""
    vocabulary = search.vocabulary
    if layout is None:
        raise InputError(_no_header(grid, search))
    grid = grid.turn() if layout.turned else grid
    axes, rows = Axes(source, grid, layout.headers), grid.rows[layout.body :]
    if layout.levels:
        raise_faults([*_missing(layout, search), *_rivals(layout, search, axes, rows)])
    fields = {field: columns[0] for field, columns in layout.claims.items()}
    header = grid.rows[layout.body - 1] if layout.headers else None
    sorter = Sorter(vocabulary, fields)
    body = sorter.sort(rows, header)
    if not body.records:
        raise InputError(f"there is no {vocabulary.record} under the header")
    raise_faults([*_misaligned(axes, body.records)][:MOST_FAULTS])
    skipped = [row for row in grid.rows[: layout.body] if not header or sorter.is_whole(row)]
    for notice in _notices(axes, layout, body, skipped, vocabulary.record):
        notify(notice)
    numbers = [field for field in fields if not vocabulary.holds_text(field)]
    return Table(axes, body.records, fields, notify, None, not layout.levels, numbers)


def _no_header(grid: Grid, search: Search) -> str:
    needs = search.vocabulary.needs
    wanted = ", or ".join(listed(need) for need in needs)
    example = " ".join(f"--column {field}={number}" for number, field in enumerate(needs[0], 2))
    return (
        f"no header names the columns {wanted}; the first row has "
        f"{listed([quoted(text) for text in grid.rows[0].filled()])}. "
        f"Add a header, or give each column's header, number or letter, as in {example}"
    )


def _missing(layout: Layout, search: Search) -> Iterator[str]:
    headers = listed([quoted(header) for header in layout.headers if header], most=15)
    for field, name in search.chosen.items():
        if field not in layout.claims and name.lower() != NOT_USED:
            yield f"--column {field}={quoted(name)} is none of the headers {headers}"
    need = max(search.vocabulary.needs, key=lambda need: len({*need} & {*layout.claims}))
    for field in () if search.usable(layout) else need:
        if field not in layout.claims and search.chosen.get(field, NOT_USED).lower() == NOT_USED:
            yield f"none of the headers {headers} says {field}; name it: --column {field}=HEADER"


def _rivals(layout: Layout, search: Search, axes: Axes, rows: Sequence[Row]) -> Iterator[str]:
    owners: dict[int, str] = {}
    for field, columns in layout.claims.items():
        read = rows if len(columns) > 1 or field in search.chosen else ()
        contents = {tuple(cell_text(row.at(column)) for row in read) for column in columns}
        if len(contents) > 1:
            names = listed([axes.column(column) for column in columns])
            yield f"{names} could each be {field}; pick one with --column {field}=NUMBER"
        elif field in search.chosen and rows and not any(contents.pop()):
            yield f"--column {field}: {axes.column(columns[0])} is empty"
        elif (owner := owners.setdefault(columns[0], field)) != field and "weight" not in field:
            yield f"--column gives {axes.column(columns[0])} to both {owner} and {field}"


def _misaligned(axes: Axes, rows: Sequence[Row]) -> Iterator[str]:
    """A separator too many shifts cells into the wrong column, where they may look right."""
    separator = axes.grid.separator
    if separator is None or axes.grid.turned:
        return
    width = len(axes.headers) or min(len(row.cells) for row in rows)
    for row in (row for row in rows if len(row.cells) != width):
        extra = [cell for cell in row.cells[width:] if not is_empty(cell)]
        spaced = separator in (SPACES, WIDE_SPACES)
        if spaced or (extra and is_value(extra[0]) and (axes.headers or separator == ",")):
            yield (
                f"{axes.row(row)} has {len(row.cells)} cells where {width} are expected; "
                f"a cell that holds {quoted(separator)} needs quotes around it"
            )


def _notices(
    axes: Axes, layout: Layout, body: Body, skipped: Sequence[Row], record: str
) -> Iterator[str]:
    def named(rows: Sequence[Row]) -> str:
        return listed([f"{axes.row(row)} ({quoted(row.filled()[0])})" for row in rows])

    for field, level in layout.levels.items():
        if level == DOUBTFUL:
            column = axes.column(layout.claims[field][0])
            yield f"{column} is read as {field}; --column {field}=... picks another, or none"
    if asides := [*skipped, *body.asides]:
        yield f"left out as totals or notes: {named(asides)}"
    if body.suspects:
        yield f"read as a {record}, though it may be a total or a comment: {named(body.suspects)}"
