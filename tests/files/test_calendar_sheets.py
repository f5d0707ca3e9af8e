"""Sheets of shifts, closed days and maintenance as plants keep them: read rightly, or named."""

# ruff: noqa: E501

import re
from datetime import date, datetime, time, timedelta

import pytest

from jitpm_milp import InputError, read_instance
from jitpm_milp.problem.calendar.availability import maintenance_between, stretches_between
from jitpm_milp.problem.notices import is_warning
from tests.files.sheets import xlsx

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

START = datetime(2027, 6, 7)
ORDERS = [("Job", "Duration (h)", "Due date"), ("Cap", 1, "2027-06-08 12:00")]
DAY_SHIFT = "Mon-Fri 6-14"


@pytest.fixture
def shop(tmp_path, notices):
    """Reads sheets beside one order, from Monday 7 June. Rows may be text like 'a|b / c|d'."""

    def run(sheets, **options):
        grids = {name: grid(rows) for name, rows in sheets.items()}
        (tmp_path / "shop.xlsx").write_bytes(xlsx(Orders=ORDERS, **grids))
        options = {"start": START, "period_length": "none", "notify": notices.append} | options
        return read_instance(tmp_path / "shop.xlsx", **options)

    return run


def grid(rows):
    return [row.split("|") for row in rows.split(" / ")] if isinstance(rows, str) else rows


def fortnight(instance):
    return [*stretches_between(instance, 0, 336)], [*maintenance_between(instance, 0, 336)]


def at(day, hour=0):
    return datetime(2027, 6, day, hour)


def warnings(notices):
    return "\n".join(filter(is_warning, notices))


SHIFTS = {
    # Days that are marked as worked or not
    "Day|From|To|Working / Mon|6|14|no / Tue|6|14|yes": "Tue 6-14",
    "Day|From|To|Working day? / Mon|6|14|N / Tue|6|14|Y": "Tue 6-14",
    "day|start_time|end_time|is_working_day / Mon|06:00|14:00|0 / Tue|06:00|14:00|1": "Tue 6-14",
    "DayOfWeek|IsOpen|OpeningTime|ClosingTime / Mon|FALSE|6|14 / Tue|TRUE|6|14": "Tue 6-14",
    "Day|From|To|Day off / Mon|6|14|x / Tue|6|14|": "Tue 6-14",
    "Day|From|To|Non-working / Mon|6|14|yes / Tue|6|14|no": "Tue 6-14",
    "Day|From|To|Closed / Mon|6|14|1 / Tue|6|14|0": "Tue 6-14",
    "Day|From|To|Active / Mon|6|14| / Tue|6|14|✓": "Tue 6-14",
    "Day|From|To|Status / Mon|6|14|Cancelled / Tue|6|14|Active": "Tue 6-14",
    "Day|From|To|Day type / Mon|6|14|Holiday / Tue|6|14|Working day": "Tue 6-14",
    "Wochentag|Schichtbeginn|Schichtende|Arbeitstag / Mo|6|14|nein / Di|6|14|ja": "Tue 6-14",
    "Jour|Heure de début|Heure de fin|Ouvert / lundi|6h|14h|non / mardi|6h|14h|oui": "Tue 6-14",
    "Día|Hora de inicio|Hora de fin|Laborable / lunes|6|14|no / martes|6|14|sí": "Tue 6-14",
    "Dzień|Od|Do / wtorek|6:00|14:00": "Tue 6-14",
    "Giorno|Dalle|Alle / martedì|6.00|14.00": "Tue 6-14",
    "Day|From|To|Working / Mon|00:00|00:00|no / Tue|6|14|yes": "Tue 6-14",
    "Days|From|To|Active / Mon-Fri|6|14|yes / Mon-Fri|6|22|no": DAY_SHIFT,
    "Day|From|To / Fri|22:00|06:00 / Sat|closed|closed / Sun|-|-": "Fri 22-06",
    # A column for each weekday
    "Shift|Mon|Tue|Wed|Start|End / Early|x||x|6|14 / Late||X||14|22": "Mon+Wed 6-14; Tue 14-22",
    "Schicht|Von|Bis|Mo|Di|Mi|Do / Früh|6|14|1|0|0|1": "Mon+Thu 6-14",
    "Shift|Monday|Tuesday / Early|06:00-14:00|off / Late|14-22|14-18": "Mon 6-22, Tue 14-18",
    "is_monday|is_tuesday|start|end / 1|0|06:00:00.000|14:00:00.000": "Mon 6-14",
    "|From|To / Mon-Thu|6|22 / Fri|6|14": "Mon-Thu 6-22, Fri 6-14",
    "Shift|From|To / Weekend|Sat 06:00|Sun 22:00": "Sat 06:00-Sun 22:00",
    "Jours|De|À / mardi|6h|14h": "Tue 6-14",
    "Mon-Thu|Fri / 6-22|6-14": "Mon-Thu 6-22, Fri 6-14",
    "Shift|Weekdays|Weekend / Early|6-14|8-12": "Mon-Fri 6-14, Sat-Sun 8-12",
    "Mon|Tue|Start date|End date|Start|End / 1|0|2027-06-08|2027-06-30|6|14": "2027-06-14 6-14",
    # A column for each shift
    "Day|Early|Late|Night / Mon|6-14|14-22|22-06 / Tue|6-14||": "Mon 6:00-Tue 14:00",
    "Day|1st shift|2nd shift / Mon|6-14|15-22": "Mon 6-14 15-22",
    "Day|Start 1|Start 2|End 1|End 2 / Mon|6|13|12|16 / Tue|6||12|": "Mon 6-12 13-16, Tue 6-12",
    "Day|Morning||Afternoon| / |From|To|From|To / Mon|6|12|13|16": "Mon 6-12 13-16",
    "Shift|Days|Start|End / Day|Mon|6|18 / Night|Mon|18:00|06:00": "Mon 6:00-Tue 6:00",
    "Shift|Days|Machine start|Machine stop / 1|Mon|6|14": "Mon 6-14",
    # Dates beside times and moments
    "Date|Day|From|To / 2027-06-08|Tue|6|14": "2027-06-08 6-14",
    "Date|Start|End / 2027-06-08 00:00:00|06:00:00|14:00:00": "2027-06-08 6-14",
    "Day|Start|End / Tue|2027-06-08 06:00|2027-06-08 14:00": "2027-06-08 6-14",
    "Date|Start|End / 2027-06-09|2027-06-08T22:00|2027-06-09T06:00": "2027-06-08 22-06",
    "Start|End / 2027-06-08T06:00:00+02:00|2027-06-08T14:00:00+02:00": "2027-06-08 6-14",
    "Start|End / 2027-06-08T06:00-05:00|2027-06-08T14:00-05:00": "2027-06-08 6-14",
    "Start date|Start time|End date|End time / 2027-06-08|22:00|2027-06-09|06:00": "2027-06-08 22-06",
    "Start date|End date|Start time|End time / 2027-06-08|2027-06-09|22:00|06:00": "2027-06-08 22-06",
    "From date|To date|Days|From|To / 2027-06-07|2027-06-13|Mon-Fri|6|14": "2027-06-07..2027-06-11 6-14",
    "From day|To day|From|To / Mon|Fri|6|14": DAY_SHIFT,
    # Lengths and breaks
    "Days|Start|Hours / Mon-Fri|06:00|8": DAY_SHIFT,
    "Days|Start|Duration (min) / Mon-Fri|06:00|480": DAY_SHIFT,
    "Days|From|To|Hours / Mon-Fri|6|14|40": DAY_SHIFT,
    "Days|From|To|Lunch|Net hours / Mon|6|14|11:00-11:30|7,5": "Mon 6-11 11:30-14",
    "Days|From|To|Break start|Break end / Mon|6|14|9|10 / Tue|6|14||": "Mon 6-9 10-14, Tue 6-14",
    "Tage|Von|Bis|Pause 1|Pause 2 / Mo|6|14|8-9|11-12": "Mon 6-8 9-11 12-14",
    "Days|From|To|Break / Mon|6|14|8-9, 11-12 / Tue|6|14|0": "Mon 6-8 9-11 12-14, Tue 6-14",
    "Days|From|To / Mon-Wed|00:00|23:59": "Mon 00:00-Thu 00:00",
    "Days|From|To / Mon|06:00|13:59:59 / Mon|14:00|22:00": "Mon 6-22",
    "Working hours / Mon|Fri|6|14": DAY_SHIFT,
    "Shifts 2027 / Days|From|To|Hours / Mon-Fri|6|14|8 / Total|||40": DAY_SHIFT,
    "Days|From|To|Comment / Mon-Fri|6|14|until 2028": DAY_SHIFT,
}


@pytest.mark.parametrize(("rows", "phrase"), SHIFTS.items())
def test_shifts_are_read_without_a_warning(rows, phrase, shop, notices):
    instance = shop({"Shifts": rows})
    assert not warnings(notices)
    assert fortnight(instance) == fortnight(shop({}, shifts=phrase))


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ([("Start", "End"), (at(8, 16), at(9))], "2027-06-08 16-24"),
        (
            [("Start", "End"), (at(8), at(8, 8)), (at(9, 16), at(10))],
            "2027-06-08 0-8, 2027-06-09 16-24",
        ),
        ([("Date", "Start", "End"), (at(8), at(8, 6), at(8, 14))], "2027-06-08 6-14"),
        ([("Day", "Start", "Length"), ("Mon", time(6), timedelta(hours=8))], "Mon 6-14"),
        ([("Day", "From", "To", "Working time"), ("Mon", time(6), time(14), time(8))], "Mon 6-14"),
    ],
)
def test_cells_of_dates_and_times_are_read_as_the_sheet_shows_them(rows, phrase, shop, notices):
    instance = shop({"Shifts": rows})
    assert not warnings(notices)
    assert fortnight(instance) == fortnight(shop({}, shifts=phrase))


@pytest.mark.parametrize(
    ("rows", "stop"),
    [
        ("Days|Start|End|Maintenance from|Maintenance to / Mon-Fri|6|14|9|10", {"maintenance": "Mon-Fri 9-10"}),
        ("Days|Start|End|Downtime / Mon-Fri|6|14|5-6", {"maintenance": "Mon-Fri 5-6"}),
        ("Tage|Beginn|Ende|Wartungsbeginn|Wartungsende / Mo-Fr|6|14|9|10", {"maintenance": "Mon-Fri 9-10"}),
        ("|Shift||Maintenance| / Days|Start|End|Start|End / Mon-Fri|6|14|9|10", {"maintenance": "Mon-Fri 9-10"}),
        ("Type|Days|From|To / Shift|Mon-Fri|6|14 / Maintenance|Wed|9|10", {"maintenance": "Wed 9-10"}),
        ("Name|Days|From|To / Early|Mon-Fri|6|14 / Lunch break|daily|11|12", {"closed": "daily 11-12"}),
        ("Days|From|To / Mon-Fri|6|14 / 2027-06-09|off|", {"closed": "2027-06-09"}),
        ("Days|From|To|Working / Mon-Fri|6|14|yes / 2027-06-09|6|14|no", {"closed": "2027-06-09"}),
        ("Days|Times / Mon-Sat|6-14 / Sat|closed", {"closed": "Sat"}),
    ],
)  # fmt: skip
def test_a_stop_among_the_shifts_is_not_worked(rows, stop, shop):
    assert fortnight(shop({"Shifts": rows})) == fortnight(shop({}, shifts=DAY_SHIFT, **stop))


@pytest.mark.parametrize(
    ("rule", "rows", "phrase"),
    [
        ("closed", "Date|Day|Holiday / 2027-06-09|Wednesday|Founders' day", "2027-06-09"),
        ("closed", "Holiday name|Holiday date / Fair|9 June 2027", "2027-06-09"),
        ("closed", "Holiday / 2027-06-09", "2027-06-09"),
        ("closed", "Description|First day|Last day / Fair|2027-06-09|2027-06-10", "2027-06-09..2027-06-10"),
        ("closed", "Date|Until / 2027-06-09|2027-06-10 / 2027-06-15|", "2027-06-09..2027-06-10, 2027-06-15"),
        ("closed", "Date|Duration (days) / 2027-06-09|2", "2027-06-09..2027-06-10"),
        ("closed", "Date|From|To / 2027-06-09|| / 2027-06-10|12:00|23:59", "2027-06-09, 2027-06-10 12-24"),
        ("closed", "Start Date|Start Time|End Date|End Time / 2027-06-09|14:00|2027-06-11|06:00", "2027-06-09 14:00..2027-06-11 06:00"),
        ("closed", "From|To / 2027-06-09 12:00|2027-06-10", "2027-06-09 12:00..2027-06-11 00:00"),
        ("closed", "Datum|Bezeichnung / 09.06.2027|Wartung / 14.06.2027|Inventur", "2027-06-09, 2027-06-14"),
        ("maintenance", "Date|Start|Duration (h)|Task / 2027-06-09|09:00|1.5|Oil", "2027-06-09 9:00-10:30"),
        ("maintenance", "Day|Time|Duration / Wed|09:00|90 min", "Wed 9:00-10:30"),
        ("maintenance", "Start|Hours / 2027-06-09 09:00|26", "2027-06-09 09:00..2027-06-10 11:00"),
        ("maintenance", "Outage start|Outage end / 2027-06-09 09:00|2027-06-09 11:00", "2027-06-09 9-11"),
        ("maintenance", "Service date|From|To|Active / 2027-06-09|9|11|yes", "2027-06-09 9-11"),
        ("maintenance", "Mon|Wed|From|To / |x|9|11", "Wed 9-11"),
    ],
)  # fmt: skip
def test_closed_days_and_maintenance_are_read_without_a_warning(rule, rows, phrase, shop, notices):
    instance = shop({rule: rows})
    assert not warnings(notices)
    assert fortnight(instance) == fortnight(shop({}, **{rule: phrase}))


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("Shifts", "Days|From|To|Handover start|Handover end / Mon|6|14|9|10", "'Handover start'"),
        ("Shifts", "Days|Hours|Handover start|Handover end / Mon|6-14|9|10", "'Handover start'"),
        ("Shifts", "Days|From|To|Capacity / Mon|6|14|80%", "'Capacity'"),
        ("Shifts", "Days|From|To|Week / Mon|6|14|A / Mon|14|22|B", "'Week'"),
        ("Shifts", "Days|From|To|Çalışıyor / Mon|6|14|hayır", "'Çalışıyor'"),
        ("Shifts", "Days|From|To|Working / Mon|6|14|half", "'Working'"),
        ("Shifts", "Days|From|To|Night shift / Mon|6|14|yes", "'Night shift'"),
        ("Shifts", "Days|From|To|Status / Mon|6|14|tentative", "'Status'"),
        ("Shifts", "Days|From|To|Valid from|Valid to / Mon|6|14|2027-07-01|2027-07-31", "'Valid to'"),
        ("Shifts", "Days|From|To|Productive hours / Mon|6|14|6.5", "'Productive hours'"),
        ("Shifts", "Days|From|To|Hours / Mon|6|14|0", "'Hours'.* differs"),
        ("Shifts", "Days|From|To|Maintenance (min) / Mon|6|14|30", "'Maintenance \\(min\\)'"),
        ("Shifts", "Days|From|To / Mon|6|14|no", "column D"),
        ("Shifts", "Mon|6|14|no", "column D"),
        ("Shifts", "Mon|6|14|9|10", "overlap"),
        ("Shifts", "Name|Days|From|To / Summer|Mon|6|14 / Winter|Mon|7|15", "overlap"),
        ("Shifts", "Days|From|To / Mon-Fri|6|22 / 2027-06-09|6|12", "overlap"),
        ("Shifts", "Start date|Start|End date|End / 2027-06-07|6:00|2027-06-11|14:00", "104 hours"),
        ("Shifts", "Line|Days|From|To / L1|Mon|6|14 / L2|Tue|6|14", '--where "Line=L1"'),
        ("Shifts", "Days|Handover start|Handover end / Mon|9|10", "not wholly understood"),
        ("Shifts", "Start (UTC)|End (UTC) / 2027-06-08 06:00|2027-06-08 14:00", "not wholly"),
        ("Shifts", "Days|From|To|Shifts / Mon|6|14|2 / Tue|6|14|0", "'Shifts'\\)"),
        ("Shifts", "Days|From|To|No work / Mon|6|14|x", "'No work'"),
        ("Shifts", "Days|From|To|Weekend / Mon|6|14|0 / Sat|6|14|1", "'Weekend'"),
        ("Shifts", "Days|From|To|Note / Mon|6|14|closed in July", "despite 'closed in July'"),
        ("Shifts", "Pattern|Days|From|To / Week A|Mon|6|14 / Week B|Mon|14|22", "despite 'Week A'"),
        ("Shifts", "Lunch is 12:00-12:30 / Days|From|To / Mon|6|14", "row 1 is taken for a remark"),
        ("Shifts", "Valid from|2027-07-01 / Days|From|To / Mon|6|14", "row 1 is taken for a remark"),
        ("Shifts", "Days|From|To", "round the clock"),
        ("Closed", "From|To / 2027-06-09 00:00|2027-06-09 00:00", "takes no time"),
        ("Closed", "Date|Half day / 2027-06-09|yes", "'Half day'"),
        ("Closed", "Date|Days / 2027-06-09|3", "'Days'"),
        ("Closed", "Date|Working days / 2027-06-09|1", "'Working days'"),
        ("Closed", "Date|Region / 2027-06-09|North", "'Region'"),
        ("Closed", "Date|Observed date / 2027-06-12|2027-06-14", "'Observed date'"),
        ("Closed", "Date|Working / 2027-06-09|no / 2027-06-12|yes", "not counted as closed: row 3"),
        ("Closed", "From date|To date|From|To / 2027-06-09|2027-06-11|12|14", "each of its days"),
        ("Maintenance", "From|To / 12:00|12:30", "all seven"),
        ("Maintenance", "Date|From|To|Every / 2027-06-09|9|10|2 weeks", "'Every'"),
        ("Maintenance", "Date|From|To|Last done / 2027-06-09|9|10|2027-05-09", "'Last done'"),
        ("Maintenance", "Date|From|To|Status / 2027-06-09|9|10|Open", "'Status'"),
        ("Maintenance", "Date|From|To|Status / 2027-06-09|9|10|cancelled", "not counted as maint"),
        ("Sheet2", "Tag|Von|Bis / Mo|06:00|14:00", "'Sheet2' is not read"),
        ("Urlaub", "2027-06-09", "'Urlaub' is not read"),
        ("Matrix", "|red|blue / red|0|5 / blue|7|0", "'Matrix' is not read"),
        ("Settings", "Overtime|yes", "'Overtime' is not understood"),
    ],
)  # fmt: skip
def test_what_is_not_understood_is_named_in_a_warning(name, rows, words, shop, notices):
    shop({name: rows})
    assert re.search(words, warnings(notices))


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("Shifts", "Day|From|To / 1|6|14", "'Day'"),
        ("Shifts", "Day|From|To|Working / Mon|6|14|yes / Tue|6|14|no / Wed|6|14|", "row 4: .*'Working'"),
        ("Shifts", "Day|From|To|Active / daily|6|22|no", "'Active'"),
        ("Shifts", "Day|Hours / Mon|8", "may be a length of time"),
        ("Shifts", "Day|Start|Duration / Mon|06:00|8", "'Duration'.* unit"),
        ("Shifts", "Start|Mon|Tue / 06:00|8|6", "'Mon'"),
        ("Shifts", "|Mon|Tue / Start|06:00|06:00 / End|14:00|14:00", "needs an end"),
        ("Shifts", "Shift|2027-06-07|2027-06-08 / Early|6-14|6-14", "'Shifts'"),
        ("Shifts", "Date|Day|From|To / 2027-06-08|Mon|6|14", "not on 'Mon'"),
        ("Shifts", "Date|Start|End / 2027-06-11|2027-06-08 06:00|2027-06-08 14:00", "not on '2027-06-11'"),
        ("Shifts", "Dates|From|To / 2027-06-08, 2027-06-09|6|14", "more than one entry"),
        ("Shifts", "Days|From date|To date|From|To / Mon-Fri|2027-06-07||6|14", "a last date"),
        ("Shifts", "Days|Maintenance start|Maintenance end / Mon|9|10", "no row has both"),
        ("Shifts", "Gün|Başlangıç|Bitiş / Pazartesi|6|14", "column A"),
        ("Shifts", "Start|End / 2027-06-08T06:00Z|2027-06-08T14:00Z", "UTC"),
        ("Closed", "Year|Month|Day / 2027|6|9", "'Year'"),
        ("Closed", "Holiday|Date / Easter|", "row 2"),
        ("Maintenance", "Start / 2027-06-09T09:00+02:00", "time zone"),
        ("Settings", "Shifts|Mon-Fri|06:00|14:00", "'Shifts' goes on with '06:00'"),
        ("Settings", "Closed|2027-06-09|2027-06-11", "one cell"),
        ("Settings", "Holidays|DE-BY|AT", "one cell"),
        ("Settings", "Start|2027-06-07|06:00", "one cell"),
    ],
)  # fmt: skip
def test_what_cannot_be_planned_without_understanding_it_is_refused(name, rows, words, shop):
    with pytest.raises(InputError, match=words):
        shop({name: rows})


def test_where_picks_the_rows_of_one_machine(shop, notices):
    sheets = {
        "Shifts": "Machine|Days|From|To / K1|Mon-Fri|6|14 / K2|Mon-Fri|6|22",
        "Maintenance": "Machine|Day|From|To / K2|Tue|9|10 / K1, K2|Wed|9|10 / |Thu|9|10",
    }
    instance = shop(sheets, where="Machine=k1")
    assert not warnings(notices)
    assert fortnight(instance) == fortnight(shop({}, shifts=DAY_SHIFT, maintenance="Wed-Thu 9-10"))
    with pytest.raises(InputError, match="'Machine=K1' is for a column of machines"):
        shop({}, where="Machine=K1")


def test_a_likely_sheet_is_named_even_if_another_is_picked_and_notes_are_not(shop, notices):
    shop({"Notes": "Ask Ann / Prices|12"})
    assert not warnings(notices)
    shop({"Line calendar": "Mon|6|14"}, sheet="Orders")
    assert "'Line calendar' is not read" in warnings(notices)


def test_a_hidden_row_is_named(tmp_path, notices):
    def hide(book):
        book["Shifts"].row_dimensions[2].hidden = True

    (path := tmp_path / "shop.xlsx").write_bytes(
        xlsx(hide, Orders=ORDERS, Shifts=grid("Mon|6|14 / Sat|6|14"))
    )
    read_instance(path, start=date(2027, 6, 7), notify=notices.append)
    assert "hidden, but read too: row 2" in warnings(notices)
