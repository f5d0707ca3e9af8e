"""One small study of every kind of variant, and what its tables and report must say."""

import base64
import os
import re
import statistics
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from jitpm_milp import InputError, benchmark, search
from metaheur.indicators import hypervolume_ratio
from metaheur.metrics import metrics
from tests.oracle import stored_case
from tests.study.support import ONE_JOB, read_table

HOSTILE = "=$x$ <script>../é"


@pytest.fixture(scope="module")
def problem():
    instance, front = stored_case("reference/n006-loose-1")
    return replace(instance, name=HOSTILE), [(int(m), int(c)) for m, c in front]


@pytest.fixture(scope="module")
def study(problem, tmp_path_factory):
    def in_order(instance, *, seed, evaluations, time_limit):
        if seed == 2 and len(instance.jobs) == 1:
            os._exit(1) if evaluations else 1 / 0
        return [[[job.id] for job in instance.jobs]]

    return benchmark(
        [problem[0], ONE_JOB],
        out=tmp_path_factory.mktemp("study"),
        algorithms=["nsga2", "anneal"],
        include={"<b>mine": in_order},
        parameters={"nsga2": {"population": 20, "iterations": 1}},
        seeds=2,
        evaluations=200,
        time_limit=0.01,
        workers=1,
    )


def rows(study, table, **equal):
    found = study.tables[table].to_dict("records")
    return [row for row in found if all(row[key] == value for key, value in equal.items())]


def test_our_search_is_compared_by_time_alone(study):
    theirs = ["nsga2/split", "nsga2/next-fit", "<b>mine"]
    assert [row["entrant"] for row in rows(study, "summary", budget="evaluations")] == theirs
    assert {row["entrant"] for row in rows(study, "summary", budget="time")} == {*theirs, "anneal"}


def test_the_budget_overrides_the_iterations(study):
    runs = rows(study, "runs", budget="evaluations", algorithm="nsga2")
    assert [row["evaluations"] for row in runs] == [200] * 8


def test_a_run_is_that_of_search_measured_against_the_true_front(study, problem):
    instance, exact = problem
    alone = search(instance, algorithm="nsga2", seed=2, evaluations=200, population=20)
    points = [(point.makespan, point.cost) for point in alone.points]
    which = {"budget": "evaluations", "entrant": "nsga2/split", "instance": HOSTILE, "seed": 2}
    assert [(row["makespan"], row["cost"]) for row in rows(study, "fronts", **which)] == points
    (run,) = rows(study, "runs", **which)
    assert run["hypervolume_ratio"] == hypervolume_ratio(points, exact)
    assert run["share_found"] == len({*points} & {*exact}) / len(exact)
    assert run["mid"] == metrics(points).mid


def test_references_are_solved_for(study, problem):
    found = [(row["reference"], row["points"]) for row in rows(study, "references")]
    assert found == [("proven", len(problem[1])), ("proven", 2)]


def test_failed_runs_are_recorded_and_the_rest_go_on(study):
    died, raised = rows(study, "runs", status="failed")
    assert "worker died" in died["error"]
    assert raised["error"] == "ZeroDivisionError: division by zero"
    assert len(rows(study, "runs", status="ok")) == 7 * 2 * 2 - 2
    assert any("2 runs of <b>mine failed" in notice for notice in study.notices)


def test_undefined_metrics_are_empty_and_counted(study):
    (mine,) = (r for r in read_table(study.folder, "summary")[:3] if r["entrant"] == "<b>mine")
    assert (mine["spread"], mine["spread_undefined"], mine["runs"]) == ("", "3", "3")


def test_the_summary_is_the_mean_over_seeds_and_then_instances(study):
    which = {"budget": "evaluations", "entrant": "<b>mine"}
    means = [row["mid"] for row in rows(study, "metrics", **which)]
    assert means[1] == pytest.approx((2**2 + 7**2) ** 0.5)
    assert rows(study, "summary", **which)[0]["mid"] == pytest.approx(statistics.mean(means))


def test_the_report_is_offline_names_its_budgets_and_keeps_text_as_text(study):
    page = (study.folder / "report.html").read_text(encoding="utf-8")
    assert "200 evaluations a run" in page
    assert "0.01 s a run" in page
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|<b>mine|https?://", page)
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert len(pictures) == page.count("<img") == 2 * (2 + 3 + 2)
    labels = ElementTree.fromstring(base64.b64decode(pictures[0])).itertext()
    assert "<b>mine*" in list(labels)


def test_names_stay_text_in_tables_and_inside_the_folder(study):
    first = read_table(study.folder, "runs")[0]
    assert first["instance"] == f"'{HOSTILE}"
    assert ".." not in first["file"]
    assert (study.folder / first["file"]).is_file()


def test_a_study_whose_runs_all_fail_has_a_report_and_can_be_retried(tmp_path):
    def fragile(instance, **_):
        return [[[(tmp_path / "job").read_text()]]]

    def statuses(**more):
        settings = {"seeds": 1, "evaluations": 1, "reference_time_limit": 0, "workers": 1}
        study = benchmark(ONE_JOB, out=tmp_path / "out", algorithms=fragile, **settings, **more)
        return list(study.tables["runs"]["status"])

    assert statuses() == ["failed"]
    assert "1 run of fragile failed" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    (tmp_path / "job").write_text("A")
    assert statuses() == ["failed"]
    assert statuses(retry_failed=True) == ["ok"]


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"algorithms": "nsga3"}, "must be one of"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"algorithms": ["mopso", "mopso"]}, "given 2 times"),
        ({"include": {"mopso": print}}, "name of its own"),
        ({"include": lambda instance: []}, "must take"),
        ({"include": "nowhere.py:f"}, "no such file"),
        ({"decoders": "best-fit"}, "decoder must be"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": 10**9}, "the limit is 1,000,000"),
        ({"evaluations": 0}, "evaluations must be"),
        ({"time_limit": float("inf")}, "finite"),
        ({"reference_time_limit": -1}, "above 0"),
        ({"weights": [1, 2]}, "six numbers"),
        ({"weights": {"speed": 1}}, "weights are for"),
        ({"parameters": {"population": 5}}, "by algorithm"),
        ({"workers": 0}, "workers must be"),
        ({"instances": []}, "at least one instance"),
        ({"instances": 5}, "an instance, a result or a path"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(settings, fault, tmp_path):
    with pytest.raises(InputError, match=fault):
        benchmark(**{"instances": ONE_JOB} | settings, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()
