"""Workbooks that hold a whole shop and a whole plant, for a planner to start from."""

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
_PLANT_ORDERS = (
    ("B-201", "Bottle cap", "cap", None, 10, 22, 30),
    ("B-202", "Crate", "crate", "P1", 10, 22, 50),
    ("B-203", "Jar lid", "lid", "P2, P3", 7, 22, 20),
    ("B-204", "Spray cap", "cap", None, 5, 23, 30),
    ("B-205", "Fish crate", "crate", "P1, P2", 15, 23, 50),
    ("B-206", "Tub lid", "lid", "P2, P3", 6, 23, 20),
    ("B-207", "Flip cap", "cap", None, 10, 23, 40),
    ("B-208", "Bread crate", "crate", "P1, P2", 10, 24, 30),
    ("B-209", "Pail lid", "lid", "P2, P3", 8, 24, 25),
    ("B-210", "Dosing cap", "cap", None, 5, 24, 40),
)
"""Each with its part, mould, machines, hours, due day in March and tardiness weight."""
_PLANT: dict[str, list[tuple[Any, ...]]] = {
    "Machines": [
        ("Machine", "Speed", "Initial family", "Note"),
        ("P1", 1.25, "crate", "at speed 1.25 it does 5 hours' work in 4"),
        ("P2", 1, "lid"),
        ("P3", 1, "cap"),
    ],
    "Shifts": [
        ("Machine", "Days", "From", "To"),
        ("P1, P2", "Mon-Fri", time(6), time(22)),
        ("P3", "Mon-Fri", time(6), time(14)),
    ],
    "Maintenance": [("Machine", "Days", "From", "To"), ("P2", "Tue", time(12), time(14))],
    "Set-ups": [
        ("From \\ To (min)", "cap", "lid", "crate"),
        ("start", 60, 60, 120),
        ("cap", 0, 60, 120),
        ("lid", 60, 0, 120),
        ("crate", 120, 120, 0),
    ],
    "Settings": [
        ("Setting", "Value"),
        ("Start", _START),
        ("Time unit", "hours"),
        ("Due time", time(17)),
        ("Jobs may pause", "yes"),
        ("Set-ups carry over", "always"),
    ],
}
"""The plant's other sheets."""
_NUMBER_FORMATS = {date: "ddd yyyy-mm-dd", datetime: "ddd yyyy-mm-dd hh:mm", time: "hh:mm"}
"""Dates show their weekday, and read the same in every country."""


def example_workbook(orders: Sequence[tuple[Any, ...]] = ORDERS) -> bytes:
    """The bytes of an xlsx file with a paint line's week. They are the same on every call."""
    return _workbook({"Orders": [_ORDER_HEADERS, *((*order, 2) for order in orders)], **_RULES})


def plant_workbook() -> bytes:
    """The same for three presses' week."""
    headers = ("Order", "Part", "Mould", "Machine", *_ORDER_HEADERS[4:7], _ORDER_HEADERS[8])
    orders = [(*order[:5], date(2027, 3, order[5]), order[6], 2) for order in _PLANT_ORDERS]
    return _workbook({"Orders": [headers, *orders], **_PLANT})


def _workbook(sheets: dict[str, list[tuple[Any, ...]]]) -> bytes:
    import xlsxwriter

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
