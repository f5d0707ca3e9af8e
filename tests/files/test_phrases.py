from datetime import date, datetime

import pytest

from jitpm_milp import InputError, Span
from jitpm_milp.files.shop.phrases import clock_spans, described
from jitpm_milp.files.shop.public_holidays import public_holidays
from jitpm_milp.problem.calendar.dates import Calendar


@pytest.mark.parametrize(
    ("rule", "phrase", "meaning"),
    [
        ("shifts", "Mon-Thu 06:00-22:00, Fri 06:00-14:00", None),
        ("shifts", "Mon-Fri 06:00-12:00 12:30-16:00", None),
        ("shifts", "Mon-Fri 06:00-12:00, 12:30-16:00", "Mon-Fri 06:00-12:00 12:30-16:00"),
        ("shifts", "monday to friday 6-14 and 14-22", "Mon-Fri 06:00-14:00 14:00-22:00"),
        ("shifts", "Mo–Do 6.00–22.00 Uhr; Fr: 6–14", "Mon-Thu 06:00-22:00, Fri 06:00-14:00"),
        ("shifts", "Mon-Thu 6-22 Fri 6-14", "Mon-Thu 06:00-22:00, Fri 06:00-14:00"),
        ("shifts", "weekdays 9am-5:30pm", "Mon-Fri 09:00-17:30"),
        ("shifts", "Mon, Wed 06:00-24:00", "Mon 06:00-24:00, Wed 06:00-24:00"),
        ("shifts", "Sun-Thu 22:00-06:00", "Mon-Thu 22:00-06:00, Sun 22:00-06:00"),
        ("shifts", "Mon 22:00-02:00 02:30-06:00", "Mon 22:00-02:00, Tue 02:30-06:00"),
        ("shifts", "Mon 22:00-06:00 06:00-14:00", "Mon 06:00-14:00 22:00-06:00"),
        ("shifts", "Sun 22:00-Fri 22:00", None),
        ("shifts", "06:00-06:00", "Mon-Sun 06:00-06:00"),
        ("shifts", "Mon 8-16, 2027-03-27 8-12", "Mon 08:00-16:00, Sat 2027-03-27 08:00-12:00"),
        ("closed", "2027-04-01..2027-04-02", "Thu 2027-04-01..Fri 2027-04-02"),
        ("closed", "2027-04-01-2027-04-02", "Thu 2027-04-01..Fri 2027-04-02"),
        ("closed", "29.03.2027 - 2.4.2027", "Mon 2027-03-29..Fri 2027-04-02"),
        ("closed", "April 1, 2027, 5 Apr 2027", "Thu 2027-04-01, Mon 2027-04-05"),
        ("closed", "2027-04-01, 2027-04-05 12-14", "Thu 2027-04-01, Mon 2027-04-05 12:00-14:00"),
        ("closed", "2027-04-01T12:00..2027-04-03", "Thu 2027-04-01 12:00..Sun 2027-04-04 00:00"),
        ("closed", "Sun; Fri 14:00-22:00", "Fri 14:00-22:00, Sun 00:00-24:00"),
        ("closed", "weekends", "Sat-Sun 00:00-24:00"),
        ("maintenance", "every Wednesday 12:00-14:00", "Wed 12:00-14:00"),
        ("maintenance", "Wed 12:00, Fri 14:00-14:00", "Wed 12:00, Fri 14:00"),
    ],
)
def test_a_phrase_is_said_back_in_words_that_mean_the_same(rule, phrase, meaning):
    spans = clock_spans(phrase, rule)
    assert described(spans) == (meaning or phrase)
    assert set(clock_spans(described(spans), rule)) == set(spans)


@pytest.mark.parametrize(
    ("rule", "phrase", "cause"),
    [
        ("shifts", "Mno-Fri 06:00-14:00", "'Mno' is no weekday"),
        ("shifts", "Mon-Fri 06:00", "needs an end"),
        ("shifts", "Mon-Fri 06:00-", "is not days followed by times"),
        ("shifts", "Mon-Fri 06:00-25:00", "'25:00' is not a time of day"),
        ("shifts", "Mon-Fri 06:60-14:00", "not a time of day"),
        ("shifts", "Mon-Fri 6.5-14", "is no weekday, date or time"),
        ("shifts", "Mon-Fri 9-5", "afternoon or the next morning"),
        ("shifts", "06:00-14:00 Mon-Fri", "is not days followed by times"),
        ("shifts", "Mon- 06:00-14:00", "is not days followed by times"),
        ("shifts", " ", "names no day or time"),
        ("closed", "2027-04-02..2027-04-01", "ends before it starts"),
        ("closed", "2027-02-30", "not a date"),
        ("closed", "01/04/2027", "could be 4 January or 1 April"),
        ("closed", "Fri 2027-04-01", "is a Thursday"),
        ("closed", "Sun, Fri 14:00-22:00", "all the days or for the last"),
        ("closed", "04-01", "without its year"),
        ("closed", "24.12-26.12", "not a time of day"),
        ("closed", "01.04-02.04", "without its year"),
        ("maintenance", "2027-04-01..2227-04-01 12-13", "limit of 20,000"),
    ],
)
def test_a_slip_gets_its_cause_and_a_right_example(rule, phrase, cause):
    with pytest.raises(InputError, match=f"{cause}.*a right example is"):
        clock_spans(phrase, rule)


def test_shifts_follow_the_weekdays_whatever_the_start():
    (monday,) = clock_spans("Mon 06:00-22:00", "shifts")
    assert monday.on(Calendar(datetime(2027, 3, 22, 6), "hours")) == Span(0, 16, 168)
    assert monday.on(Calendar(datetime(2027, 3, 23, 10), "hours")) == Span(140, 156, 168)


def test_holidays_are_those_of_the_region():
    window = date(2027, 1, 2), date(2027, 3, 31)
    assert list(public_holidays("de-by", *window)[0].items()) == [
        (date(2027, 1, 6), "Epiphany"),
        (date(2027, 3, 26), "Good Friday"),
        (date(2027, 3, 29), "Easter Monday"),
    ]
    assert date(2027, 1, 6) not in public_holidays("DE", *window)[0]
    for code, cause in (("DE-XX", "DE-BY"), ("XX", "no holidays"), ("Bavaria", "right example")):
        with pytest.raises(InputError, match=cause):
            public_holidays(code, *window)
