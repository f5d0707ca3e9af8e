"""A workbook that holds a whole shop, for a planner to start from."""

import io
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any

_START = datetime(2027, 3, 22, 6)
"""A Monday, whose week ends with Easter, so that the holidays show."""

ORDERS: tuple[tuple[Any, ...], ...] = (
    ("A-1041", "Brandt Bikes", "Frame", "white", 5.5, date(2027, 3, 22), 40, None),
    ("A-1042", "Nordlicht", "Lamp housing", "white", 3, date(2027, 3, 23), 25, None),
    ("A-1043", "Keller Garden", "Gate", "black", 7, date(2027, 3, 23), 30, None),
    ("A-1044", "Brandt Bikes", "Fork", "red", 4, date(2027, 3, 23), 40, datetime(2027, 3, 23, 8)),
    ("A-1045", "Vogel Office", "Desk leg", "black", 6, date(2027, 3, 24), 15, None),
    ("A-1046", "Nordlicht", "Wall bracket", "white", 2.5, date(2027, 3, 24), 25, None),
    (
        "A-1047",
        "Aster Tools",
        "Tool chest",
        "red",
        9,
        date(2027, 3, 25),
        50,
        datetime(2027, 3, 24, 8),
    ),
    ("A-1048", "Keller Garden", "Fence panel", "black", 8, date(2027, 3, 25), 30, None),
    ("A-1049", "Vogel Office", "Shelf", "white", 4.5, date(2027, 3, 30), 15, None),
    ("A-1050", "Aster Tools", "Drawer front", "red", 3.5, date(2027, 3, 31), 50, None),
)
_ORDER_HEADERS = (
    "Order", "Customer", "Part", "Colour", "Processing time (h)", "Due date",
    "Tardiness weight (€/h)", "Material available", "Earliness weight (€/h)", "Fixed start",
)  # fmt: skip
"""The orders and their headers. All get the same earliness weight, and none a fixed start."""
_RULES: dict[str, list[tuple[Any, ...]]] = {
    "Shifts": [("Days", "From", "To"), ("Mon-Thu", time(6), time(22)), ("Fri", time(6), time(14))],
    "Closed": [("From", "To", "Reason"), (date(2027, 4, 1), date(2027, 4, 2), "Stocktaking")],
    "Maintenance": [("Days", "From", "To", "Reason"), ("Wed", time(12), time(14), "Filter change")],
    "Set-ups": [
        ("From \\ To (min)", "white", "red", "black"),
        ("start", 30, 30, 30),
        ("white", 0, 30, 30),
        ("red", 90, 0, 30),
        ("black", 120, 60, 0),
    ],
    "Settings": [
        ("Setting", "Value", "Note"),
        ("Start", _START),
        ("Time unit", "hours"),
        ("Holidays", "DE-BY"),
        ("Due time", time(17)),
        ("Jobs may pause", "yes"),
        ("Wait step", "1 h"),
        ("Set-ups carry over", "breaks", "never, breaks or always"),
        ("Initial family", None, "the colour that is in the machine at the start, if any"),
    ],
}
"""The other sheets, by name."""
_NUMBER_FORMATS = {date: "ddd yyyy-mm-dd", datetime: "ddd yyyy-mm-dd hh:mm", time: "hh:mm"}
"""Dates show their weekday, and read the same in every country."""


def example_workbook(orders: Sequence[tuple[Any, ...]] = ORDERS) -> bytes:
    """The bytes of an xlsx file with a paint line's week. They are the same on every call."""
    import xlsxwriter

    sheets = {"Orders": [_ORDER_HEADERS, *((*order, 2) for order in orders)], **_RULES}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _START})
        bold = book.add_format({"bold": True, "bottom": 1})
        formats = {
            kind: book.add_format({"num_format": code, "align": "left"})
            for kind, code in _NUMBER_FORMATS.items()
        }
        for name, (header, *rows) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, header, bold)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(header) - 1, 22)
            for number, row in enumerate(rows, 1):
                for column, value in enumerate(row):
                    sheet.write(number, column, value, formats.get(type(value)))
    return content.getvalue()
