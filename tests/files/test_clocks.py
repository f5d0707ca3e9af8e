"""Time zones, public holidays, and the dates and numbers of pandas."""

import json
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from jitpm_milp import InputError, Span, read_instance, read_result, solve, write_folder
from jitpm_milp.problem.calendar.availability import stretches_between
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.notices import is_warning
from tests.oracle import pairs

BERLIN = "Europe/Berlin"
FRIDAY = pd.Timestamp("2027-03-26 06:00", tz=BERLIN)
EARLY = "Mon-Fri 06:00-14:00"


@pytest.fixture
def shop(notices):
    """Reads a frame with a job of two hours for each due date."""

    def run(dues, start, **options):
        frame = pd.DataFrame({"Duration (h)": 2, "Due": dues})
        return read_instance(
            frame, start=start, notify=notices.append, **{"shifts": EARLY} | options
        )

    return run


def warnings(notices):
    return "\n".join(filter(is_warning, notices))


@pytest.mark.parametrize(
    ("start", "due", "is_sure"),
    [
        ("2027-03-26T06:00+01:00", "2027-03-29T08:00+02:00", False),
        ("2027-10-29T06:00+02:00", "2027-11-01T08:00+01:00", False),
        ("2027-10-29T06:00+01:00", "2027-11-01T08:00Z", False),  # London
        ("2027-03-12T06:00-05:00", "2027-03-15T08:00-04:00", False),
        ("2027-06-04T06:00+02:00", "2027-06-07T06:00Z", False),
        ("2027-06-04T06:00+02:00", "2027-06-07T07:00+01:00", False),
        ("2027-10-29T06:00+02:00", "2027-11-01T06:00Z", False),
        ("2027-03-26 06:00", "2027-03-29T08:00+02:00", False),
        ("2027-03-26T06:00+01:00", "2027-03-29 08:00", True),
        ("2027-03-26 06:00 Europe/Berlin", "2027-03-29T06:00Z", True),
        ("2027-03-26T05:00Z[Europe/Berlin]", "2027-03-29T02:00-04:00", True),
        (FRIDAY, pd.Timestamp("2027-03-29 08:00", tz=BERLIN), True),
        (FRIDAY, pd.Timestamp("2027-03-29 06:00", tz="UTC"), True),
    ],
)  # fmt: skip
def test_monday_at_eight_is_74_hours_after_friday_at_six(start, due, is_sure, shop, notices):
    instance = shop([due], start)
    assert instance.jobs[0].due_date == 74
    assert [*stretches_between(instance, 0, 90)] == [(0, 8), (72, 80)]
    assert instance.calendar.date_of(72).hour == 6
    assert ("another time zone" not in warnings(notices)) == is_sure


def test_json_is_on_the_wall_clock_too(read, notices):
    job = {"id": "a", "processing_time": 2, "due_date": "2027-03-29T08:00+02:00"}
    data = {"start": "2027-03-26T06:00+01:00", "time_unit": "hours", "jobs": [job]}
    assert read(json.dumps(data), "a.json").jobs[0].due_date == 74
    assert "counts as 2027-03-29 08:00" in warnings(notices)


def test_a_result_with_a_zoned_start_keeps_its_numbers_and_shows_the_wall_clock(shop, tmp_path):
    result = solve(shop(["2027-03-29 08:00"], f"2027-03-26 14:00 {BERLIN}"), workers=1)
    write_folder(result, tmp_path)
    stored = json.loads((tmp_path / "result.json").read_text())
    assert stored["instance"]["start"] == "2027-03-26T14:00:00+01:00"
    assert stored["points"][0]["schedule"][0]["end_date"] == "2027-03-29 08:00"
    assert pairs(read_result(tmp_path / "result.json")) == [(66, 0)]


@pytest.mark.parametrize("zone", [None, BERLIN, "UTC"])
def test_midnights_are_days_in_any_zone(zone, shop):
    days = pd.to_datetime(["2027-03-26", "2027-03-29"]).tz_localize(zone)
    for dues in (days, [*map(str, days)]):
        assert [job.due_date for job in shop(dues, FRIDAY, due_time="17:00").jobs] == [11, 83]


def test_a_start_that_is_no_moment_is_refused(shop):
    for start in (pd.NaT, np.datetime64("NaT"), "2027-03-26 06:00 Europe/Nowhere"):
        with pytest.raises(InputError, match=r"--start: .* is not a date"):
            shop([5], start)
    with pytest.raises(InputError, match="start must be a date"):
        Calendar(pd.NaT, "hours")


def test_closed_takes_the_days_and_moments_of_pandas(shop):
    def closed(given):
        return shop([5], f"2027-06-07 00:00 {BERLIN}", closed=given).closed

    days = pd.date_range("2027-06-08", periods=2)
    for given in (days, days.tz_localize(BERLIN), days.to_series(), days.to_numpy(), [*days.date]):
        assert closed(given) == (Span(24, 48), Span(48, 72))
    assert closed(days[0]) == (Span(24, 48),)
    assert closed([tuple(days)]) == (Span(24, 72),)
    assert closed([tuple(pd.to_datetime(["2027-06-08 20:00", "2027-06-09 00:00"], utc=True))]) == (
        Span(46, 50),
    )
    for given in (pd.NaT, [days[0], pd.NaT], 5, days.to_frame()):
        with pytest.raises(InputError, match="--closed: must be text"):
            closed(given)


def test_decimals_and_sparse_columns_are_read_as_they_print():
    frame = pd.DataFrame(
        {
            "id": [Decimal("1001"), Decimal("1E+3")],
            "p": [Decimal("1.250"), Decimal("20")],
            "due": pd.arrays.SparseArray([0.0, 7.5]),
            "release": pd.arrays.SparseArray([np.nan, 0.1], dtype=pd.SparseDtype("float32")),
        }
    )
    jobs = read_instance(frame, period_length="none").jobs
    found = [(job.id, job.processing_time, job.due_date, job.release_date) for job in jobs]
    assert found == [("1001", 1.25, 0, 0), ("1000", 20, 7.5, 0.1)]


@pytest.mark.parametrize("code", ["MAR", "mar", "UK-ENG", "DEU-BY"])
def test_a_country_may_have_any_of_its_codes(code, shop):
    assert shop([5], date(2027, 1, 1), holidays=code).calendar.holidays[0][0].month == 1


@pytest.mark.parametrize("code", ["ECB", "LSE", "SIX", "JAN", "MON"])
def test_what_is_no_country_is_refused(code, shop):
    with pytest.raises(InputError, match=f"no holidays are known for a country '{code}'"):
        shop([5], date(2027, 1, 1), holidays=code)


@pytest.mark.parametrize(
    ("code", "start", "words"),
    [
        ("GB", "2027-03-22", "Mon 2027-03-29 (GB-ENG, GB-NIR, GB-WLS)"),
        ("DE", "2027-01-04", "Wed 2027-01-06 (DE-BW, DE-BY, DE-ST"),
        ("HU", "2026-01-05", "without a shift here: Sat 2026-01-10"),
        ("GB-ENG", "2027-03-22", ""),
        ("AT", "2027-01-04", ""),
    ],
)
def test_days_on_which_the_holidays_may_be_wrong_are_named(code, start, words, shop, notices):
    shop([5], start, holidays=code)
    assert words in warnings(notices) if words else not warnings(notices)


def test_an_extra_shift_outlasts_a_holiday_but_a_list_of_dates_does_not(shop, notices):
    def ascension(shifts, **options):
        instance = shop([5], datetime(2027, 5, 6), shifts=shifts, holidays="DE-BY", **options)
        return [*stretches_between(instance, 0, 24)]

    assert ascension(f"{EARLY}, 2027-05-06 08:00-12:00") == [(8, 12)]
    assert ascension("2027-05-03..2027-05-07 06:00-14:00") == []
    assert "is a holiday, so Thu 2027-05-06 06:00-14:00 is not worked" in warnings(notices)
    assert ascension(f"{EARLY}, 2027-05-06 15:00-17:00", closed="2027-05-06") == []
    assert "Thu 2027-05-06 15:00-17:00 has no effect" in warnings(notices)
