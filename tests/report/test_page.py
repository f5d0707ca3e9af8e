"""The page, driven in Chromium."""

import csv
import io
import os
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from jitpm_milp import Instance, Job, Point, Result, Schedule, replan, write_report
from jitpm_milp.files.tables.writing import csv_cell
from jitpm_milp.problem.answers.changes import PlanChanges
from jitpm_milp.problem.calendar.dates import Calendar
from tests.browser import chromium, chromium_path
from tests.planning.test_replanning import PLAN, WEEK, front, later, result_of
from tests.report.samples import (
    AWKWARD,
    MONDAY,
    busy_shop,
    carrying_shop,
    dated_result,
    facts_result,
    ladder,
    plant_result,
    scenario,
    shop_result,
)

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

    def run(results, width=1200, address="", **options):
        write_report(results, path, **options)
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(path.as_uri() + address)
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
    return download.value.suggested_filename, download.value.path().read_text("utf-8-sig")


def days_listed(page):
    """The first cell, the start and the end of each line of work, by the day that it is under."""
    lines = """bodies => bodies.map(body => [body.querySelector(".day")?.textContent,
        [...body.querySelectorAll(".work")].map(line => [line.cells[0], ...line.querySelectorAll(
        "[data-label=Start], [data-label=End]")].map(cell => cell.textContent).join(" | "))])"""
    return {day.split()[0]: work for day, work in page.locator("#jobs tbody").evaluate_all(lines)}


def sheets_of(page):
    sheets = PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    return [" ".join(sheet.extract_text().split()) for sheet in sheets]


def one_plan(jobs, periods, **rules):
    instance = Instance(jobs, calendar=Calendar(MONDAY, "hours"), **rules)
    return Result(instance, "heuristic", (Point(Schedule(instance, periods)),))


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
    assert (page.inner_text("#end"), page.inner_text("#cost")) == ("Sat 13 Mar 08:12", "17.8")
    assert page.inner_text("#end-note") == "makespan 10.2 h"
    assert "Point 1 ends 6.8 hours sooner" in page.inner_text("#words")
    assert [row[1] for row in jobs_shown(page)] == ["Fri 22:00", "Fri 22:06", "Sat 06:00"]
    bars = [page.get_attribute(f"#gantt .bar.{kind}", "d") for kind in ("early", "late")]
    assert [outline.count("M") for outline in bars] == [1, 2]


def test_ids_stay_text_on_the_page_and_in_the_download(show):
    result = ladder(AWKWARD, 3, name="</title><script>alert(1)</script>")
    page = show(replace(result, notices=("<img src=x>", "warning: <img src=y>")), point=2)
    assert [row[0] for row in jobs_shown(page)][:4] == AWKWARD[:4]
    assert (page.inner_text("h1"), page.locator("img").count()) == (result.instance.name, 0)
    _, text = downloaded(page)
    assert all(f"\n{csv_cell(job)}," in text for job in AWKWARD)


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
    assert page.inner_text("#point-name") == "last, point 1 of 1"
    assert page.inner_text("#cost") == "1.8"
    assert page.inner_text("#scenarios tbody td >> nth=0") == "no schedule"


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
        "early", "on time", "late", "due date", "set-up", "pause", "fixed start", "release date",
        "deadline", "previous plan", "time off", "maintenance", "makespan",
    ]  # fmt: skip
    assert page.get_attribute("#gantt .bar.late", "d").count("M") == 2
    assert jobs_shown(page)[1][2:] == [
        "Tür", "", "red", "Mon 12:00", "Tue 23 Mar 08:00", "Tue 23 Mar 07:00", "1 h late", "€3.33",
    ]  # fmt: skip
    assert page.locator("#jobs .more").all_inner_texts()[1] == (
        "2 h later, now late (was Mon 22 Mar 10:00) · stops Mon 14:00, goes on Tue 23 Mar 06:00 · "
        "pauses for 16 h · released Mon 22 Mar 11:00 · deadline Tue 23 Mar 09:00"
    )
    assert page.inner_text("#jobs .stop") == "Maintenance from Tue 23 Mar 10:00 to Tue 11:00"
    assert "Became late: B." in page.inner_text("#changes")
    page.click("#only-changed")
    assert [row[0] for row in jobs_shown(page)] == ["B", "C"]
    page.click('[data-plan="cheapest"]')
    assert page.inner_text('[data-plan="cheapest"]').endswith("€3.33 · 1 late job")
    page.click("#only-all")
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
    texts = sheets_of(show(result, 360))
    assert "was multiplied by" in texts[0] and "Monday 22 March 2027" in texts[0]
    for number, text in enumerate(texts, 1):
        assert f"Page {number} of {len(texts)}" in text and "Paint line · point 1 · printed" in text
    listed = re.findall(r"(?<!for )WO-\d+", " ".join(texts))
    assert list(dict.fromkeys(listed)) == [job.id for job in result.instance.jobs]


def test_a_fixed_job_shows_its_own_family_and_no_deadline(show):
    new, changes = replan(later(WEEK, 6), result_of(PLAN), freeze="4h")
    listed = show(result_of(next(front(new)), changes)).inner_text("#jobs")
    assert "running since Mon 22 Mar 11:00" in listed and "frozen" in listed
    assert "deadline" not in listed and "(set up)" not in listed


def test_each_day_has_the_work_that_goes_on_and_its_setups(show):
    jobs = [
        Job("A", 6, 0, family="white"),
        Job("B", 15, 0, family="red"),
        Job("C", 7, 0, family="white"),
    ]
    times = {"white": {"red": 3}, "red": {"white": 1}}
    rules = {"shifts": [(0, 8, 24)], "closed": [(48, 56)], "jobs_may_pause": True}
    page = show(one_plan(jobs, ["ABC"], setup_times=times, **rules))
    assert days_listed(page) == {
        "Monday": [
            "A | Mon 06:00 | Mon 12:00",
            "Set-up for B: white → red | Mon 12:00 | Tue 23 Mar 07:00",
        ],
        "Tuesday": [
            "Set-up for B, continued: white → red | Tue 06:00 | Tue 07:00",
            "B | Tue 07:00 | Thu 25 Mar 14:00",
        ],
        "Thursday": ["B | Thu 06:00 | Thu 14:00"],
        "Friday": [
            "Set-up for C: red → white | Fri 06:00 | Fri 07:00",
            "C | Fri 07:00 | Fri 14:00",
        ],
    }
    assert "stops Tue 14:00, goes on Thu 25 Mar 06:00" in page.inner_text("#jobs")


def test_work_through_the_night_is_on_each_day_but_not_past_an_end_at_midnight(show):
    page = show(one_plan([Job("A", 66, 0), Job("B", 1, 0)], ["AB"]))
    assert days_listed(page) == {
        "Monday": ["A | Mon 06:00 | Thu 25 Mar 00:00"],
        "Tuesday": ["A | Tue 00:00 | Thu 25 Mar 00:00"],
        "Wednesday": ["A | Wed 00:00 | Thu 25 Mar 00:00"],
        "Thursday": ["B | Thu 00:00 | Thu 01:00"],
    }


def test_a_job_of_years_is_listed_on_its_first_and_last_day(show):
    page = show(one_plan([Job("A", 24 * 100_000, 0)], ["A"]))
    assert page.locator("#jobs .day").count() == 2
    assert "goes on through the days until" in page.inner_text("#jobs")


def test_a_setup_that_carries_over_and_a_fixed_start_are_shown_as_such(show):
    page = show(carrying_shop())
    assert [lines[0] for lines in days_listed(page).values()] == [
        "Set-up for A: black (carried over) → white | Mon 06:00 | Mon 08:00",
        "Set-up for B: white (carried over) → red | Tue 06:00 | Tue 07:00",
        "C | Wed 06:00 | Wed 12:00",
        "Set-up for D: to white | Thu 06:00 | Thu 06:30",
    ]
    notes = page.locator("#jobs .more").all_inner_texts()
    assert notes == ["fixed start", "no set-up: still set up for red"]
    assert (
        "not through maintenance. At the start the machine is set up for black."
        in page.inner_text("header")
    )
    legend = page.locator("#chart .legend li:visible").all_inner_texts()
    assert "fixed start" in legend and not {"release date", "deadline"} & {*legend}


def test_a_setup_under_way_is_finished_before_the_changeover(show):
    page = show(carrying_shop(initial_setup_left=0.5))
    assert days_listed(page)["Monday"][0] == (
        "Set-up for A: finish the set-up under way for black, then → white | Mon 06:00 | Mon 08:30"
    )


def test_scenarios_are_placed_and_matched_by_date_and_keep_their_points(show):
    page = show({"early": scenario(0, "hours"), "late": scenario(1, "minutes")}, point=3)

    def line(heading):
        cells = page.locator(f"#scenarios tr:has(th:text-is('{heading}')) td")
        return cells.evaluate_all(
            "cells => cells.map(cell => [...cell.childNodes].map(n => n.textContent))"
        )

    wednesday = [page.locator(f'[data-point="{point}"]').bounding_box() for point in ("1.3", "2.2")]
    first, second = (box["x"] + box["width"] / 2 for box in wednesday)
    assert first == pytest.approx(second, abs=0.5)
    assert "24 Mar" in page.text_content("#front")
    assert (line("Ends"), line("Cost")) == ([["Wed 24 Mar 08:00"]] * 2, [["48"]] * 2)
    page.click("#scenarios button:text('late')")
    assert page.inner_text("#point-name") == "late, point 2 of 4"
    assert "Point 1 ends 24 hours sooner" in page.inner_text("#words")
    assert "or 1 for each hour gained" in page.inner_text("#words")
    page.click("#cheaper")
    assert line("Ends")[0] == ["Wed 24 Mar 08:00", "1 d sooner"]
    assert line("Cost") == [["48", "+24"], ["24"]]
    page.select_option("#series", "early")
    assert page.inner_text("#point-name") == "early, point 3 of 5"
    assert page.url.endswith("#point=3&others=2.3")
    page.click("#match")
    assert line("Cost") == [["48"]] * 2
    page.evaluate("location.hash = 'point=1&result=2&others=1.5'")
    page.wait_for_selector("#point-name:text-is('late, point 1 of 4')")
    assert line("Ends")[0] == ["Fri 26 Mar 08:00", "3 d later"]


def test_paper_and_download_name_their_scenario_and_paper_has_no_flags(show):
    shared = "warning: column H is read as release_date; --column release_date=none leaves it out"
    early = replace(scenario(0, "hours", "one"), notices=(shared, "warning: only in the first"))
    late = replace(scenario(1, "minutes", "two"), notices=(shared,))
    page = show({"early": early, '=R&G "night"': late}, 360, "#point=2&result=2")
    assert page.locator("#warnings li").all_inner_texts() == [
        shared[9:],
        "early: only in the first",
    ]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    for part in ("#chart", "#costs"):
        assert (
            page.inner_text(f"{part} .plan-name")
            == '=R&G "night", point 2 of 4 · ends Wed 24 Mar 08:00'
        )
    name, text = downloaded(page)
    assert name.startswith("two-") and "night" in name and name.endswith("-point-2.csv")
    assert next(csv.DictReader(io.StringIO(text)))["Scenario"] == '\'=R&G "night"'
    paper = " ".join(sheets_of(page))
    assert 'two: =R&G "night"' in paper and 'two · =R&G "night" · point 2 · printed' in paper
    assert "is read as release_date" in paper
    assert "--column" not in paper and "only in" not in paper


def test_the_download_has_dates_customer_and_part_first_and_what_changed(show):
    result = shop_result()
    others = {"Plant": "Ulm", "Department": "D", "Customer order date": "May"}
    jobs = [replace(job, details=others | job.details) for job in result.instance.jobs]
    name, text = downloaded(
        show(replace(result, instance=replace(result.instance, jobs=jobs)), point=1)
    )
    first, second, third = csv.DictReader(io.StringIO(text))
    assert name == "paint & dry-point-1.csv"
    assert list(second.items())[:7] == [
        ("Job", "B"), ("Day", "Mon"), ("Start", "2027-03-22 12:00"), ("End", "2027-03-23 08:00"),
        ("Due", "2027-03-23 07:00"), ("Customer", ""), ("Part", "Tür"),
    ]  # fmt: skip
    assert (second["Change"], second["Previous start"]) == (
        "2 h later, now late",
        "2027-03-22 10:00",
    )
    assert (second["Set-up"], second["Cost (€)"], third["Change"]) == ("white → red", "3.33", "new")
    assert (first["Customer"], first["Order list: Start"]) == ("'=Acme & Sons", "soon")


def test_arrow_keys_scroll_the_chart_and_leave_the_plan_alone(show):
    page = show(busy_shop(40, 3), point=2)
    page.click("#zoom-in")
    scrolled = [0]
    # The focus is on a button of the chart, nowhere, and left behind on each thing that steps.
    for focus in ("#zoom-in", "body", "#front", "#slider", "#sooner"):
        page.locator(focus).evaluate("node => { document.activeElement.blur(); node.focus(); }")
        page.mouse.move(1, 1)
        page.locator("#chart").evaluate("node => node.scrollIntoView()")
        page.keyboard.press("ArrowRight")
        scrolled.append(page.locator("#gantt-bars").evaluate("node => node.scrollLeft"))
        page.keyboard.press("ArrowDown")
        assert page.inner_text("#point-name") == "Point 2 of 3", focus
    assert scrolled == sorted(set(scrolled))


_IN_VIEW = """() => {
    const frame = document.getElementById("gantt-bars").getBoundingClientRect();
    const seen = ({left, right, top, bottom}) =>
        right > frame.left && left < frame.right && bottom > 40 && top < innerHeight;
    const bars = "#gantt g[data-row]:not(.faded) rect:not(.setup)";
    const boxes = [...document.querySelectorAll(bars)].map(node => node.getBoundingClientRect());
    for (const path of document.querySelectorAll("#gantt .bar")) {
        const {e, f} = path.getScreenCTM();
        for (const match of path.getAttribute("d").matchAll(/M(\\S+) (\\S+?)h(\\S+?)v/g)) {
            const [x, y, width] = match.slice(1).map(Number);
            boxes.push({left: e + x, right: e + x + width, top: f + y, bottom: f + y + 9});
        }
    }
    return [boxes.filter(seen).length, boxes.length];
}"""


@pytest.mark.parametrize(("view", "width"), [("#by-job", 1200), ("#wrapped", 360)])
def test_search_brings_its_jobs_into_view_and_gives_the_zoom_back(show, view, width):
    page = show(busy_shop(150, 1), width)
    page.evaluate(
        f"['{view}', ...Array(4).fill('#zoom-in')].map(id => document.querySelector(id).click())"
    )
    for typed in ("WO-4231", "WO-422"):
        page.evaluate("scrollTo(0, 0)")
        page.fill("#search", typed)
        seen, drawn = page.evaluate(_IN_VIEW)
        assert seen == drawn > 0
        assert typed in page.text_content("#gantt")
    page.fill("#search", "")
    assert "Zoomed 16 times" in page.inner_text("#chart-note")


def test_zoom_and_scrolling_down_keep_jobs_in_view(show):
    jobs = [Job(f"J{n}", 1, 0, release_date=500) for n in range(200)]
    page = show(one_plan(jobs, [[job.id for job in jobs]]))
    page.click("#by-job")
    for _ in range(4):
        page.click("#zoom-in")
        assert page.evaluate(_IN_VIEW)[0] > 0
    page.evaluate("scrollBy(0, 2500)")
    page.wait_for_function(f"() => ({_IN_VIEW})()[0] > 0")


def test_search_puts_an_exact_id_first_and_finds_done_orders(show):
    result = ladder(["a-12", "A-120", "A-1", "B"], 1)
    changes = replace(
        shop_result().changes, done=("A-13", "A-2"), dropped=("A-20",), fixed=(), times={}
    )
    page = show(replace(result, changes=changes))
    page.fill("#search", " a-1 ")
    assert [row[0] for row in jobs_shown(page)] == ["A-1", "a-12", "A-120"]
    assert page.locator("#gantt-names text").first.text_content() == "A-1"
    assert page.locator("#jobs .absent").all_inner_texts() == ["A-13: done before this plan"]
    page.evaluate("scrollTo(0, 0)")
    page.set_viewport_size({"width": 1200, "height": 400})
    page.fill("#search", "A-2")
    assert page.locator("#filtered").bounding_box()["y"] < 100
    assert page.inner_text("#filtered").startswith("A-2: done before this plan.")
    assert page.locator("#jobs .absent").last.inner_text() == "A-20: no longer ordered"


@pytest.mark.parametrize("address", ["#point=99", "#point=x", "#point=1&result=7"])
def test_an_address_that_names_no_plan_is_mended(show, address):
    page = show(dated_result(), address=address, point=2)
    assert page.url.endswith("report.html#point=2")
    assert page.inner_text("#point-name") == "Point 2 of 3" and page.is_visible("#mended")


def test_the_facts_of_the_floor_and_the_cost_of_the_old_order_are_shown(show):
    page = show(facts_result())
    notes = page.locator("#jobs .more").all_inner_texts()
    assert notes[:2] == ["running since Mon 22 Mar 04:00", "frozen"]
    assert "(--keep-order) would cost 77" in page.inner_text("#changes")
    paper = " ".join(sheets_of(page))
    assert "2 jobs moved" in paper and "would cost 77" in paper and "--keep" not in paper
    page.fill("#search", "x-")
    assert page.locator("#jobs .absent").all_inner_texts() == [
        "X-1: done Mon 2027-03-22 04:00",
        "X-3: assumed done, as the previous plan had it ended",
        "X-2: cancelled",
    ]


def test_a_plant_has_a_lane_a_load_and_a_list_for_each_machine(show):
    page = show(plant_result(), point=1)
    assert page.locator("#gantt-names text").all_text_contents() == ["P1", "=P2", "P3"]
    assert page.locator("#loads tbody tr").all_inner_texts()[0].split("\t")[:5] == [
        "P1", "75%", "2", "1", "2 h",
    ]  # fmt: skip
    # C takes its 3 hours on '=P2', and not the 2 of its fastest machine.
    assert [(row[0], *row[3:5]) for row in jobs_shown(page)] == [
        ("A", "Mon 08:00", "Mon 11:00"),
        ("B", "Tue 06:00", "Tue 10:00"),
        ("C", "Mon 06:00", "Mon 09:00"),
    ]
    assert "red (carried over) → white" in page.inner_text("#jobs")
    first, second = sheets_of(page)
    assert "P1 2 jobs" in first and "=P2 1 job" in second and "P1 2 jobs" not in second
    assert [row["Machine"] for row in csv.DictReader(io.StringIO(downloaded(page)[1]))] == [
        "P1", "P1", "'=P2",
    ]  # fmt: skip


def test_a_job_on_another_machine_has_changed_even_at_the_same_time(show):
    times = {"A": (2, 5), "C": (0, 2)}
    changes = PlanChanges("friday", 1, (), (), (), times, machines=dict.fromkeys(times, "P1"))
    page = show(replace(plant_result(), changes=changes), point=1)
    page.click("#only-changed")
    assert page.locator("#jobs .more strong").all_text_contents() == ["new", "from P1"]


def test_one_machine_of_a_plant_can_be_picked_on_a_phone(show):
    page = show([plant_result(), dated_result()], width=360, point=2)
    page.select_option("#machine", "=P2")
    assert [row[0] for row in jobs_shown(page)] == ["C"]
    assert "Maintenance from Tue 23 Mar 07:00" in page.inner_text("#jobs")
    page.click("#by-job")
    assert page.locator("#gantt-names text").all_text_contents() == ["=P2 · C"]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.select_option("#series", index=1)
    assert len(jobs_shown(page)) == 3 and page.is_hidden("#machines")
