"""Studies of instances with shop rules."""

from dataclasses import replace

from jitpm_milp import Instance, Job, Machine, Schedule, benchmark, tune
from jitpm_milp.study.compact import expand
from jitpm_milp.study.problems import BenchmarkProblem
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


PLANT = replace(SHOP, wait_step=None, machines=[Machine("P1", wait_step=1), Machine("P2")])


def test_a_study_of_a_plant_stores_the_machines_and_the_waits(tmp_path):
    def waiting(instance, **_):
        return Schedule(instance, {"P1": {1: "A", 3: "B"}, "P2": {3: "C"}}, {"A": 3, "B": 28})

    def counted(instance, seed, evaluator):
        evaluator({"P1": [["A"], ["B"]], "P2": [["C"]]})

    algorithms = ["anneal", "mopso", waiting, counted]
    settings = {"decoders": "split", "seeds": 1, "evaluations": 1500, "workers": 1}
    runs = benchmark(PLANT, out=tmp_path, algorithms=algorithms, **settings).tables["runs"]
    assert set(runs["status"]) == {"ok"}
    found = {
        name: [(p.makespan, p.cost) for p in expand(Store(tmp_path).get(key), PLANT).points]
        for name, key in zip(runs["algorithm"], runs["file"], strict=True)
    }
    assert found["anneal"] == shop_front(PLANT)
    assert (found["waiting"], found["counted"]) == ([(30, 1)], [(14, 45)])


def test_a_study_tells_plants_apart_that_differ_in_one_machine_or_one_job():
    elsewhere = replace(JOBS[0], machines=["P2"])
    plants = [
        SHOP,
        PLANT,
        replace(PLANT, machines=PLANT.machines[:1]),
        replace(PLANT, machines=[PLANT.machines[0], Machine("P2", closed=[(1, 2)])]),
        replace(PLANT, jobs=[elsewhere, *JOBS[1:]]),
    ]
    assert len({BenchmarkProblem("", plant).record()["data"] for plant in plants}) == len(plants)
