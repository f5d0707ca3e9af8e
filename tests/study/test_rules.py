"""Studies of instances with shop rules."""

from dataclasses import replace

from jitpm_milp import Instance, Job, benchmark, tune
from jitpm_milp.study.compact import expand
from jitpm_milp.study.runs.store import Store
from tests.shop_oracle import shop_front

JOBS = [Job("A", 3, 6, 2, 1, family="a"), Job("B", 2, 30, 1, 1, 9, family="b"), Job("C", 4, 27)]
SHOP = Instance(JOBS, name="shop", shifts=[(0, 8, 12)], setup_times={"a": {"b": 2}}, wait_step=1)
IMPOSSIBLE = replace(SHOP, name="impossible", jobs=[replace(job, deadline=8) for job in JOBS])


def test_a_benchmark_measures_against_the_front_under_the_rules(tmp_path):
    settings = {"algorithms": "nsga2", "decoders": "split", "seeds": 2, "evaluations": 400}
    study = benchmark([SHOP, IMPOSSIBLE], out=tmp_path, workers=1, **settings)
    references, front = study.tables["references"], shop_front(SHOP)
    assert list(references["points"]) == [len(front), 0]
    assert set(references["reference"]) == {"proven"}
    assert any("No schedule exists for impossible" in notice for notice in study.notices)
    runs = study.tables["runs"].set_index("instance")
    assert set(runs["status"]) == {"ok"}
    assert runs.loc["impossible", "hypervolume_ratio"].isna().all()
    for key in runs.loc["shop", "file"]:
        # Expanding checks every stored schedule against the rules again.
        found = expand(Store(tmp_path).get(key), SHOP).points
        assert all(any(m <= p.makespan and c <= p.cost for m, c in front) for p in found)
        assert any(row.start == 3 for point in found for row in point.schedule if row.job == "A")


def test_a_run_that_finds_no_schedule_scores_0(tmp_path):
    def nothing(instance, **_):
        return []

    study = benchmark(SHOP, out=tmp_path, algorithms=nothing, seeds=1, time_limit=1, workers=1)
    assert list(study.tables["runs"].loc[0, ["status", "hypervolume_ratio"]]) == ["ok", 0]


def test_tuning_leaves_out_an_instance_that_has_no_schedule(tmp_path):
    levels = {"population": (4, 6, 8), "iterations": 2}
    settings = {"algorithms": "nsga2", "levels": levels, "replications": 1, "workers": 1}
    tuning = tune([SHOP, IMPOSSIBLE], out=tmp_path, **settings)
    assert any("on impossible has an MOCV" in notice for notice in tuning.notices)
    assert set(tuning.tables["runs"]["status"]) == {"ok"}
