from datetime import datetime
from fractions import Fraction

import pytest

from jitpm_milp import InputError

START = {"start": "2027-03-12 22:00", "time_unit": "hours"}


def dues(read, *cells, header="due", separator=";", **options):
    lines = [("id", "p", header), *((f"J{n}", "1", f'"{cell}"') for n, cell in enumerate(cells))]
    return [job.due_date for job in read("\n".join(map(separator.join, lines)), **options).jobs]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1’234.5", 1234.5),
        ("−7", -7),
        ("(7)", -7),
        ("7-", -7),
        ("+.5", 0.5),
        ("1,5E+03", 1500),
        ("€ 3,50", 3.5),
        ("15%", 0.15),
        ("'12", 12),
        ("１２", 12),
        ("2½", 2.5),
        ("100/300", Fraction(1, 3)),
        ("0.12345678901234567890123", Fraction("0.12345678901234567890123")),
    ],
)
def test_numbers_are_read_exactly_as_people_type_them(read, cell, value):
    assert dues(read, cell) == [value]


@pytest.mark.parametrize("cell", ["abc", "inf", "1e999", "1,2,3", "3-5", "1 2", "3/12", "9" * 50])
def test_what_is_no_number_is_refused(read, cell):
    with pytest.raises(InputError, match="row 3, column C"):
        dues(read, "1", cell)


def test_a_mark_that_could_be_either_is_settled_by_other_cells_or_asked_for(read):
    assert dues(read, "1.250", "2,5") == [1250, 2.5]
    assert dues(read, "1.250", "2.5") == [1.25, 2.5]
    assert dues(read, "1.250", separator=",") == [1.25]
    assert dues(read, "1,250", separator=",", decimal_mark="point") == [1250]
    for cell, separator in (("1.250", ";"), ("1,250", ","), ("1,250", "\t")):
        with pytest.raises(InputError, match=r"could be 1\.250 or 1250.*--decimal-mark"):
            dues(read, cell, separator=separator)


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-13 14:30",
        "2027-03-13T14:30:00.000",
        "2027/3/13 14:30",
        "13.03.2027 14:30 Uhr",
        "13/03/27 14:30",
        "3/13/2027 2:30 PM",
        "Sat, 13 Mar 2027 14:30",
        "March 13th, 2027 at 2:30 p.m.",
        "13-Mar-27 14:30",
        "13. März 2027, 14:30",
        "2027年3月13日 14:30",
    ],
)
def test_dates_count_from_the_start(read, cell):
    assert dues(read, cell, **START) == [16.5]


def test_a_date_that_is_no_decimal_of_the_unit_stays_exact(read):
    assert dues(read, "2027-03-12 22:20", "2027-03-12 24:00", **START) == [Fraction(1, 3), 2]


def test_day_and_month_are_settled_by_other_dates_or_asked_for(read):
    april_first = 19 * 24 + 2
    assert dues(read, "01/04/2027", "13/03/2027", **START) == [april_first, 2]
    assert dues(read, "04/01/2027", date_order="mdy", **START) == [april_first]
    assert dues(read, "04/04/2027", **START) == [april_first + 72]
    with pytest.raises(InputError, match=r"row 2.*4 January or 1 April.*--date-order"):
        dues(read, "01/04/2027", **START)
    with pytest.raises(InputError, match=r"--start.*--date-order"):
        dues(read, "5", start="01/04/2027", time_unit="days")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["2027-02-30"], "not a date"),
        (["2027-03-13 25:00"], "not a date"),
        (["2027-03-13", "17"], "row 3.*not a date"),
        (["13/03/2027", "03/14/2027"], "--date-order"),
        (["2027-03-13 10:00Z"], "time zone"),
        (["46459.5"], "date kept as a number"),
        (["20270313"], "date kept as a number"),
    ],
)
def test_doubtful_dates_are_refused(read, cells, words):
    with pytest.raises(InputError, match=words):
        dues(read, *cells, **START)


def test_time_zones_are_counted(read):
    start = {"start": "2027-03-12T22:00+01:00", "time_unit": "hours"}
    assert dues(read, "2027-03-12T23:00Z", "2027-03-12 20:00 -05:00", **start) == [2, 4]


def test_a_date_is_due_at_midnight_unless_a_column_gives_the_time(read, notices):
    assert dues(read, "2027-03-13", **START) == [2]
    assert any("00:00" in notice for notice in notices)
    instance = read("id,p,Due date,Due time\nJ1,1,2027-03-13,2:30 pm\n", **START)
    assert instance.jobs[0].due_date == 16.5
    assert instance.calendar.start == datetime(2027, 3, 12, 22)


@pytest.mark.parametrize("cell", ["1:30", "01:30:00", "90 min", "1,5 h", "1h 30m", "5400s"])
def test_a_length_of_time_is_put_in_the_unit(read, cell):
    assert dues(read, cell, time_unit="hours") == [1.5]


def test_columns_in_different_units_are_converted_once_the_unit_is_known(read, notices):
    content = "id,p (min),due (h),late cost (€/day)\nJ1,90,4,48\n"
    with pytest.raises(InputError, match=r"minutes.*hours.*--time-unit"):
        read(content)
    instance = read(content, time_unit="h", maintenance_duration="15 min")
    job = instance.jobs[0]
    assert (job.processing_time, job.due_date, job.tardiness_weight) == (1.5, 4, 2)
    assert instance.maintenance_duration == 0.25
    assert any("converted from minutes to hours" in notice for notice in notices)


def test_a_clock_length_needs_a_unit(read):
    with pytest.raises(InputError, match="--time-unit"):
        dues(read, "1:30")
    assert dues(read, "1:30", header="due (mm:ss)", time_unit="seconds") == [90]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Tür €", e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32-le", "cp1252")),
        *((name, "cp1252") for name in ("Pièce", "Piñón", "Dør", "O’Neil", "£5", "Maß")),
        ("Łożysko", "cp1250"),
        ("Кронштейн левый", "cp1251"),
        ("ブラケット加工", "cp932"),
    ],
)
def test_names_survive_any_common_encoding(read, name, encoding):
    content = f"id,p,d\r\n{name} 1,1,2\r\n{name} 2,1,2\r\n".encode(encoding)
    assert read(content).jobs[0].id == f"{name} 1"


@pytest.mark.parametrize("encoding", ["mac_roman", "cp850"])
def test_a_wrong_guess_of_the_code_page_is_named_and_can_be_mended(read, notices, encoding):
    content = "id,p,d\r\nTür 1,1,2\r\n".encode(encoding)
    read(content)
    assert any("so read as cp" in notice and "--encoding" in notice for notice in notices)
    assert read(content, encoding=encoding).jobs[0].id == "Tür 1"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_lone_accent_counts_however_far_down_it_is(read, encoding):
    rows = "".join(f"Bracket {number},1,2{' ' * 300}\n" for number in range(1000))
    assert read(f"id,p,d\n{rows}Pièce,1,2\n".encode(encoding)).jobs[-1].id == "Pièce"


def test_a_stray_byte_in_utf8_is_pointed_at(read):
    with pytest.raises(InputError, match="line 3: not valid utf-8"):
        read("id,p,d\nMaçlärü,1,2\n".encode() + b"Ta\xeb,1,2\n")


def test_an_encoding_can_be_given(read):
    assert read("id,p,d\nש,1,2".encode("cp1255"), encoding="cp1255").jobs[0].id == "ש"
    with pytest.raises(InputError, match="--encoding 'elvish' is unknown"):
        read("id,p,d\nJ,1,2", encoding="elvish")
