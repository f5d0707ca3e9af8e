"""The page, driven in Chromium."""

import io
import os
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from jitpm_milp import Result, replan, write_report
from jitpm_milp.files.result_tables import schedules_csv
from tests.browser import chromium, chromium_path
from tests.planning.test_replanning import PLAN, WEEK, front, later, result_of
from tests.report.samples import AWKWARD, busy_shop, dated_result, ladder, shop_result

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
    cells = "rows => rows.map(row => [...row.cells].slice(0, -1).map(cell => cell.textContent))"
    return page.locator("#jobs .job").evaluate_all(cells)


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return download.value.path().read_text("utf-8-sig")


def test_a_click_or_an_arrow_key_shows_that_points_schedule(show):
    page = show(dated_result(), point=1)
    assert page.inner_text("#point-name") == "Point 1 of 3"
    assert "at most 57% above the best possible" in page.inner_text("#words")
    assert "hypervolume" not in page.inner_text("body")
    assert "93.4%" in page.text_content("footer details")
    page.click('[data-point="1.3"]', force=True)
    assert "Proven" in page.inner_text("#tags")
    # The browser is in New York, which must shift no date.
    assert jobs_shown(page)[2] == [
        "=B", "Sat 14:00", "Sat 16:12", "Sat 13 Mar 17:00", "48 min early", "1.6",
    ]  # fmt: skip
    page.keyboard.press("ArrowLeft")
    assert (page.inner_text("#makespan"), page.inner_text("#cost")) == ("10.2 h", "17.8")
    assert "Point 1 ends 6.8 hours sooner" in page.inner_text("#words")
    assert [row[1] for row in jobs_shown(page)] == ["Fri 22:00", "Fri 22:06", "Sat 06:00"]
    bars = [page.get_attribute(f"#gantt .bar.{kind}", "d") for kind in ("early", "late")]
    assert [outline.count("M") for outline in bars] == [1, 2]


def test_ids_stay_text_and_the_download_is_that_of_schedules_csv(show):
    result = ladder(AWKWARD, 3, name="</title><script>alert(1)</script>")
    page = show(replace(result, notices=("<img src=x>", "warning: <img src=y>")), point=2)
    assert [row[0] for row in jobs_shown(page)][:4] == AWKWARD[:4]
    assert (page.inner_text("h1"), page.locator("img").count()) == (result.instance.name, 0)
    assert downloaded(page) == schedules_csv(result, [2])


def test_a_large_front_opens_on_its_knee_and_fits_a_phone(show):
    page = show(ladder([f"order {number}" for number in range(200)], 200), width=360)
    assert "Suggested" in page.inner_text("#tags")
    assert page.locator("[data-point]").count() == 200
    for view in ("#wrapped", "#by-job"):
        page.click(view)
        assert page.locator("#gantt [data-row]").count() == 200
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.locator("#slider").fill("7")
    page.wait_for_selector("#jobs tbody:first-of-type .job td:nth-child(2):text-is('7')")


def test_results_are_laid_over_each_other_even_an_empty_one(show):
    result = dated_result()
    empty, short = Result(result.instance, "partial", ()), replace(result, points=result.points[2:])
    page = show({"none": empty, "all": result, "last": short})
    assert page.locator("[data-point]").count() == 4
    page.select_option("#series", "last")
    assert (page.inner_text("#point-name"), page.inner_text("#cost")) == ("Point 1 of 1", "1.8")


def test_that_no_schedule_exists_reads_differently_from_none_found(show):
    result = Result(dated_result().instance, "infeasible", (), notices=("warning: A and B clash",))
    page = show({"proven": result})
    assert page.inner_text("#verdict h2") == "No schedule exists"
    assert page.inner_text("#warnings li") == "A and B clash"


def test_none_found_in_time_advises_a_longer_run(show):
    page = show(Result(dated_result().instance, "partial", ()))
    assert "one may exist" in page.inner_text("#verdict h2")
    assert "--time-limit" in page.inner_text("#verdict")


def test_every_rule_and_change_is_drawn_and_listed(show):
    page = show(shop_result(), point=1)
    assert page.locator("#chart .legend li:visible").all_inner_texts() == [
        "early", "on time", "late", "due date", "set-up", "pause", "release date", "deadline",
        "previous plan", "time off", "maintenance", "makespan",
    ]  # fmt: skip
    assert page.get_attribute("#gantt .bar.late", "d").count("M") == 2
    assert jobs_shown(page)[1][2:] == [
        "Tür", "", "red", "Mon 12:00", "Tue 23 Mar 08:00", "Tue 23 Mar 07:00", "1 h late", "€3.33",
    ]  # fmt: skip
    assert page.locator("#jobs .more").all_inner_texts()[1] == (
        "2 h later, now late (was Mon 22 Mar 10:00) · set-up of 2 h from Mon 10:00 · "
        "pauses for 16 h · released Mon 22 Mar 11:00 · deadline Tue 23 Mar 09:00"
    )
    assert page.inner_text("#jobs .stop") == "Maintenance from Tue 23 Mar 10:00 to Tue 11:00"
    assert "Became late: B." in page.inner_text("#changes")
    page.click("#only-changed")
    assert [row[0] for row in jobs_shown(page)] == ["B", "C"]
    page.click('[data-plan="cheapest"]')
    assert page.inner_text('[data-plan="cheapest"]').endswith("€3.33 · 1 late job")
    assert downloaded(page) == schedules_csv(shop_result(), [2], for_people=True)
    page.click("#wrapped")
    assert "Founders' Day" in page.text_content("#gantt")


_CLIPPED = """() => [...document.querySelectorAll("td, th, .card, button")].filter(node =>
    node.getBoundingClientRect().right > innerWidth || node.scrollWidth > node.clientWidth + 1
    || node.scrollHeight > node.clientHeight + 1).map(node => node.textContent.slice(0, 40))"""


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("count", [25, 150])
def test_every_job_is_named_and_listed_and_nothing_is_clipped(show, count, width):
    result = busy_shop(count, 3)
    page, ids = show(result, width), [job.id for job in result.instance.jobs]
    assert page.locator("#gantt-names text").all_text_contents() == ids
    assert [row[0] for row in jobs_shown(page)] == ids
    assert page.locator("#jobs .job").last.locator("td:visible").count() == 10
    assert page.evaluate(_CLIPPED) == []
    assert page.is_visible("#warnings li") and not page.is_visible("#notices li")


def test_search_filter_and_zoom_act_on_chart_and_list(show):
    result = busy_shop(150, 1)
    page, rows = show(result), zip(result.instance.jobs, result.points[0].schedule, strict=True)
    wanted = [job.id for job, row in rows if row.tardiness and "Müller" in job.details["Customer"]]
    page.fill("#search", "gmbh MULLER")
    page.click("#only-late")
    assert [row[0] for row in jobs_shown(page)] == wanted
    assert page.locator("#gantt-names text").all_text_contents() == wanted
    assert page.inner_text("#filtered").startswith(f"Showing {len(wanted)} of 150 jobs: late")
    before = page.locator("#gantt .bar.late").bounding_box()["width"]
    page.click("#zoom-in")
    assert page.locator("#gantt .bar.late").bounding_box()["width"] > 1.9 * before
    assert page.evaluate("document.documentElement.scrollWidth") == 1200


@pytest.mark.parametrize("count", [25, 150])
def test_paper_gets_a_dispatch_list_by_day_with_warnings_and_page_numbers(show, count):
    result = busy_shop(count, 1)
    sheets = PdfReader(io.BytesIO(show(result, 360).pdf(format="A4"))).pages
    texts = [" ".join(sheet.extract_text().split()) for sheet in sheets]
    assert "was multiplied by" in texts[0] and "Monday 22 March 2027" in texts[0]
    for number, text in enumerate(texts, 1):
        assert f"Page {number} of {len(texts)}" in text and "Paint line · point 1 · printed" in text
    listed = re.findall(r"WO-\d+", " ".join(texts))
    assert listed[:count] == [job.id for job in result.instance.jobs]


def test_a_fixed_job_shows_its_own_family_and_no_deadline(show):
    new, changes = replan(later(WEEK, 6), result_of(PLAN), freeze="4h")
    listed = show(result_of(next(front(new)), changes)).inner_text("#jobs")
    assert "running since Mon 22 Mar 11:00" in listed and "frozen" in listed
    assert "deadline" not in listed and "(set up)" not in listed
