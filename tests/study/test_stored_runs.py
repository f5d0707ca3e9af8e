import json
import re
from dataclasses import replace
from statistics import mean, stdev

import pandas as pd
import pytest

from jitpm_milp import InputError, benchmark, check, generate, solve, write_instance
from jitpm_milp.study.comparison.references import best_known
from jitpm_milp.study.pages.findings import study_text
from jitpm_milp.study.pages.formatting import Bold, FormattedTable
from jitpm_milp.study.pages.latex import latex_table
from jitpm_milp.study.suite import front_path, instance_path
from tests.command import jitpm
from tests.study.support import ONE_JOB, read_table

# The corner is (9.7, 7.7). The front covers 0.7 * 7.7 twice, less the 0.49 that both points cover.
ONE_POINT = 5.39 / 10.29
RUNS = """algorithm,instance,seed,makespan,cost
ga,one job,1,2,7
ga,one job,2,9,0
sa,one job,1,2,7
sa,one job,1,9,0
sa,one job,2,9,0
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(ONE_JOB, "jobs/first.json")
    write_instance(replace(ONE_JOB, name="other"), "jobs/second.json")
    (tmp_path / "runs.csv").write_text(RUNS)
    return tmp_path


def checked(text, folder, name="front.csv"):
    (folder / name).write_text(text)
    return check(ONE_JOB, name, reference=[(2, 7), (9, 0)])


def ratios(found):
    return [run.assessment.indicators.hypervolume_ratio for run in found.runs]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "seed,makespan,cost\n1,2,7\n2,9,0\n"),
        ("a.csv", "Run;Method;Cmax;cost\n1;x;2;7\n2;;9;0\n"),
        ("a.csv", "seed,run,makespan,cost\n7,1,2,7\n7,2,9,0\n"),
        ("a.csv", "algorithm,decoder,makespan,cost\nga,split,2,7\nga,next-fit,9,0\n"),
        ("a.csv", "seed,point,job,period\n1,1,A,1\n2,1,A,2\n"),
        ("a.json", '[{"seed": 1, "makespan": 2, "cost": 7}, {"seed": 2, "schedule": [[], ["A"]]}]'),
        ("a.json", '{"runs": [{"seed": 1, "points": [[2, 7]]}, {"seed": 2, "front": [[9, 0]]}]}'),
    ],
)
def test_runs_are_measured_one_by_one_and_not_pooled(name, text, folder):
    found = checked(text, folder, name)
    assert ratios(found) == pytest.approx([ONE_POINT] * 2)
    assert found.indicators.hypervolume_ratio == pytest.approx(ONE_POINT)
    assert (found.indicators.share_found, found.valid) == (0.5, True)
    assert list(found.to_frame())[:2] == ["algorithm", "seed"]


def test_a_column_that_describes_jobs_does_not_part_a_schedule(folder):
    two = replace(ONE_JOB, jobs=[*ONE_JOB.jobs, replace(ONE_JOB.jobs[0], id="B")])
    (folder / "plan.csv").write_text("job,period,Method,Rep\nA,1,mill,Ann\nB,2,turn,Bo\n")
    found = check(two, "plan.csv", reference=[])
    assert (len(found.points), found.valid, found.runs) == (1, True, ())


def test_a_seed_is_the_same_however_it_is_printed(folder):
    found = checked(
        "seed,makespan,cost,runtime,cpu time\n1.0E+00,2,7,3,3\n1,9,0,3,3\n2.0,9,0,4,4\n", folder
    )
    assert [(run.seed, len(run.front), run.seconds) for run in found.runs] == [
        ("1", 2, 3),
        ("2", 1, 4),
    ]


def test_a_column_that_is_not_understood_and_parts_the_rows_is_named(folder):
    found = checked("lauf,makespan,cost\n1,2,7\n1,16,21\n2,9,0\n2,16,21\n", folder)
    assert (
        "('lauf') is not understood, so points that differ in it count as one" in found.notices[0]
    )
    assert "--front-column run=" in found.notices[0]
    again = check(ONE_JOB, "front.csv", reference=[], front_options={"column": {"run": "lauf"}})
    assert len(again.runs) == 2


def test_rows_of_other_instances_are_left_out_or_refused(folder):
    found = checked(RUNS + "ga,large,1,1,1\n", folder)
    assert (len(found.points), found.valid) == (5, True)
    assert "its runs on 'large' are left out" in found.notices[0]
    with pytest.raises(
        InputError, match="for the instances 'a' and 'b', and those given are 'one j"
    ):
        checked("instance,makespan,cost\na,2,7\nb,2,7\n", folder)


def test_check_gives_the_whole_study_of_a_folder_of_instances(folder):
    more = "ga,data/second.json,1,2,7\nga,data/second.json,1,9,-1\nsa,data/second.json,1,9,0\n"
    (folder / "jobs/runs.csv").write_text(RUNS + more)
    done = jitpm("check", "jobs", "jobs/runs.csv", "--json")
    data = json.loads(done.stdout)
    assert (done.exit_code, data["valid"]) == (1, False)
    assert [run["valid"] for run in data["runs"]] == [True] * 4 + [False, True]
    assert any("1 faulty point of ga" in notice for notice in data["notices"])
    ga, sa = data["study"]["summary"]
    assert ga["hypervolume_ratio"] == pytest.approx(ONE_POINT)
    assert sa["hypervolume_ratio"] == pytest.approx(mean([mean([1, ONE_POINT]), ONE_POINT]))
    assert sa["hypervolume_ratio_sd"] == pytest.approx(stdev([1, ONE_POINT]))
    text = jitpm("check", "jobs", "jobs/runs.csv").stdout
    assert re.search(r"ga +other +1 .* 9 +-1 +impossible", text)
    assert "NOT valid: 6 runs with 7 optimal, 1 impossible" in text


def test_stored_and_uncounted_runs_are_marked_wherever_they_are_shown(folder):
    def fair(instance, *, seed, evaluator):
        evaluator([["A"]])

    def free(instance, **_):
        return [{period: ["A"]} for period in range(1, 21)]

    study = benchmark(
        solve(ONE_JOB),
        out="out",
        fronts=pd.read_csv("runs.csv").query("algorithm == 'sa'"),
        algorithms=[fair, free],
        seeds=2,
        evaluations=1,
        workers=1,
        figures="svg",
    )
    for name in ("runs", "fronts", "metrics", "summary", "topsis", "friedman"):
        marks = {row["entrant"]: row["uncounted"] for row in read_table(folder / "out", name)}
        assert marks == {"fair": "false", "free": "true", "sa": "true"}
    assert "The evaluations of free were not counted" in " ".join(study.notices)
    shown = [study_text(study), (folder / "out/report.html").read_text("utf-8")]
    files = [*folder.glob("out/latex/*.tex"), *folder.glob("out/figures/*.svg")]
    assert len(files) == 16 + 4
    shown += [path.read_text("utf-8").replace("{*}", "*") for path in files]
    for text in shown:
        assert "free*" in text and "fair*" not in text and "Not held to this budget" in text
    table = (folder / "out/latex/evaluations-by-instance-hypervolume-ratio.tex").read_text()
    assert (
        r"one job & 0.524 $\pm$ 0.000 & \textbf{1.000 $\pm$ 0.000} & 0.762 $\pm$ 0.337 \\" in table
    )


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("benchmark --fronts runs.csv", "its runs are for the instances 'one job'"),
        (
            "benchmark jobs --fronts runs.csv --fronts runs.csv",
            "several files hold the run of 'ga'",
        ),
        ("benchmark jobs --fronts bare.csv", "nothing says which one a point is for"),
        (
            "benchmark jobs/first.json --fronts ours.csv --algorithm anneal",
            "algorithm that is to run",
        ),
        ("benchmark jobs --fronts runs.csv --figures gif", "must be pdf, svg or png"),
    ],
)
def test_runs_that_cannot_be_placed_are_refused_before_anything_is_written(line, fault, folder):
    (folder / "bare.csv").write_text("makespan,cost\n2,7\n")
    (folder / "ours.csv").write_text("algorithm,makespan,cost\nanneal,2,7\n")
    done = jitpm(*line.split(), "--out", "out")
    assert (done.exit_code, fault in done.stderr, (folder / "out").exists()) == (2, True, False)


def test_a_front_with_added_constraints_is_not_refuted_by_a_run():
    result = solve(ONE_JOB)
    assert best_known(result, [(2, 6)]).refuted
    custom = best_known(replace(result, method={"custom": True}), [(2, 6)])
    assert (custom.refuted, custom.proven, custom.from_runs) == (False, False, 1)


def test_a_shipped_front_opens_as_a_result_an_instance_and_a_reference(folder):
    instance = generate(20, "loose", 2016)
    path = front_path(instance)
    done = jitpm("check", path, path, "--reference", path)
    assert (done.exit_code, done.stdout.count("it is on the proven front")) == (0, 30)
    assert "... and 31 more points" in done.stdout
    assert "valid: 61 optimal" in done.stdout
    assert jitpm("report", path, "--schedule", "floor.csv").exit_code == 0
    # As the first release shipped it, and as a study stores its runs.
    older = {key: value for key, value in json.loads(path.read_text()).items() if key != "instance"}
    (folder / "older.json").write_text(json.dumps(older))
    done = jitpm("check", instance_path(instance), "older.json", "--reference", path, "--all")
    assert done.stdout.count("it is on the proven front") == 61


def test_a_long_front_shows_its_faults_first(folder):
    rows = [f"{makespan},50" for makespan in range(10, 60)]
    (folder / "long.csv").write_text("\n".join(["makespan,cost", *rows, "9,-1"]))
    lines = jitpm("check", "jobs/first.json", "long.csv").stdout.splitlines()
    assert lines[30].split()[:4] == ["51", "9", "-1", "impossible"]
    assert lines[31] == "... and 21 more points; --all prints every one"


def test_names_stay_text_in_latex():
    cells = [r"[a]_b&c%d$e#f{g}~^\x<|>--", Bold("*ε-MOEA"), "-1.5 ± 0.2"]
    text = latex_table(FormattedTable(["A", "B", "C"], [cells], ["A", "B"]), "100%", "x")
    assert r"\caption{100\%}" in text
    assert r"\begin{tabular}{llr}" in text
    assert (
        r"{[}a{]}\_b\&c\%d\$e\#f\{g\}\textasciitilde{}\textasciicircum{}\textbackslash{}x"
        r"\textless{}\textbar{}\textgreater{}-{}- & "
        r"\textbf{{*}$\epsilon$-MOEA} & $-$1.5 $\pm$ 0.2 \\"
    ) in text
