"""The page, driven in Chromium."""

import csv
import io
import os
from dataclasses import replace

import pytest

from jitpm_milp import Result, write_report
from jitpm_milp.files.result_tables import schedules_csv
from tests.browser import chromium, chromium_path
from tests.report.samples import AWKWARD, dated_result, ladder

pytestmark = pytest.mark.skipif(
    not chromium_path() and not os.environ.get("CI"), reason="needs Chromium"
)


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page(timezone_id="America/New_York")


@pytest.fixture
def show(tab, tmp_path):
    """Opens a report; the test fails on any console message, error or further request."""
    heard, path = [], tmp_path / "report.html"
    listeners = {
        "console": lambda message: heard.append(message.text),
        "pageerror": lambda error: heard.append(str(error)),
        "request": lambda request: heard.append(request.url),
    }

    def run(results, width=1200, **options):
        write_report(results, path, **options)
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(path.as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield run
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert heard == [path.as_uri()]


def jobs_shown(page):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator("#jobs tbody tr").evaluate_all(cells)


def test_a_click_or_an_arrow_key_shows_that_points_schedule(show):
    page = show(dated_result(), point=1)
    assert page.inner_text("#point-name") == "Point 1 of 3"
    assert "93.4%" in page.inner_text("header")
    page.click('[data-point="1.3"]', force=True)
    assert "Proven" in page.inner_text("#tags")
    # The browser is in New York, which must shift no date.
    assert jobs_shown(page)[2] == [
        "=B", "3", "2027-03-13 14:00", "2027-03-13 16:12", "2027-03-13 17:00", "0.8 h early", "1.6",
    ]  # fmt: skip
    page.keyboard.press("ArrowLeft")
    assert (page.inner_text("#makespan"), page.inner_text("#cost")) == ("10.2 h", "17.8")
    assert "Point 1 ends 6.8 hours sooner" in page.inner_text("#words")
    assert [row[1] for row in jobs_shown(page)] == ["1", "1", "2"]
    bars = [page.get_attribute(f"#gantt .bar.{kind}", "d") for kind in ("early", "late")]
    assert [outline.count("M") for outline in bars] == [1, 2]


def test_ids_stay_text_and_the_download_is_that_of_schedules_csv(show):
    result = ladder(AWKWARD, 3, name="</title><script>alert(1)</script>")
    page = show(replace(result, notices=("<img src=x>",)), point=2)
    assert [row[0] for row in jobs_shown(page)][:4] == AWKWARD[:4]
    assert (page.inner_text("h1"), page.locator("img").count()) == (result.instance.name, 0)
    with page.expect_download() as download:
        page.click("#download")
    got = download.value.path().read_text("utf-8-sig")
    assert [*csv.reader(io.StringIO(got))] == [*csv.reader(io.StringIO(schedules_csv(result, [2])))]


def test_a_large_front_opens_on_its_knee_and_fits_a_phone(show):
    page = show(ladder([f"order {number}" for number in range(200)], 200), width=360)
    assert "Suggested" in page.inner_text("#tags")
    assert page.locator("[data-point]").count() == 200
    for view in ("#by-period", "#by-job"):
        page.click(view)
        assert page.locator("#gantt [data-row]").count() == 200
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#slider").fill("7")
    page.wait_for_selector("#jobs tbody tr:first-child td:nth-child(2):text-is('7')")


def test_results_are_laid_over_each_other_even_an_empty_one(show):
    result = dated_result()
    empty, short = Result(result.instance, "partial", ()), replace(result, points=result.points[2:])
    page = show({"none": empty, "all": result, "last": short})
    assert page.locator("[data-point]").count() == 4
    page.select_option("#series", "last")
    assert (page.inner_text("#point-name"), page.inner_text("#cost")) == ("Point 1 of 1", "1.8")


def test_a_result_without_schedules_says_so(show):
    page = show(Result(dated_result().instance, "infeasible", (), max_makespan=3))
    assert "no schedule ends by 3" in page.inner_text("header")
