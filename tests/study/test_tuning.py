import math
import statistics

import pytest

from jitpm_milp import InputError, Instance, Job, generate, search, tune, write_instance
from jitpm_milp.heuristic.parameter_file import read_parameters
from jitpm_milp.study.comparison.selection import chosen_variants
from jitpm_milp.study.problems import problems_of
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.runs.variants import RunBudget
from jitpm_milp.study.tuning.experiment import experiments
from jitpm_milp.study.tuning.responses import Trial
from metaheur.metrics import metrics
from tests.command import jitpm
from tests.study.support import ONE_JOB

INSTANCES = [generate(8, "loose"), generate(9, "tool")]
LEVELS = {"population": (12, 8, 16), "iterations": (1, 2, 3), "mutation_share": 0.5}


@pytest.fixture(scope="module")
def tuning(tmp_path_factory):
    out = tmp_path_factory.mktemp("tuning")
    return tune(INSTANCES, out=out, algorithms="nrga", levels=LEVELS, replications=2, workers=1)


def signal_to_noise(seeds, **settings):
    def on(instance):
        results = [search(instance, algorithm="nrga", seed=seed, **settings) for seed in seeds]
        responses = [metrics([(p.makespan, p.cost) for p in r.points]).mocv for r in results]
        return -10 * math.log10(statistics.mean(response**2 for response in responses))

    return statistics.mean(map(on, INSTANCES))


def test_the_default_arrays_are_the_papers():
    plans = experiments(["nsga2", "nrga", "mopso"], "split", {}, RunBudget())
    assert [(len(plan.rows), len(plan.factors)) for plan in plans] == [(9, 4), (9, 4), (27, 7)]


def test_a_rows_ratio_is_equation_14_of_its_runs(tuning):
    lowest = {"crossover_share": 0.6, "mutation_share": 0.5, "population": 8, "iterations": 1}
    assert tuning.tables["array"]["sn"][0] == pytest.approx(signal_to_noise([1, 2], **lowest))


def test_each_factor_gets_the_level_with_the_highest_mean_ratio(tuning):
    for factor in ("crossover_share", "population", "iterations"):
        best = tuning.tables["array"].groupby(factor)["sn"].mean().idxmax()
        assert tuning.parameters["nrga"][factor] == best
    assert tuning.parameters["nrga"]["mutation_share"] == 0.5


def test_the_file_holds_the_choice_that_fresh_seeds_confirm(tuning):
    path = tuning.folder / "parameters.json"
    assert read_parameters(path) == tuning.parameters
    confirmed = tuning.tables["confirmation"].set_index("setting")["sn"]["chosen"]
    assert confirmed == pytest.approx(signal_to_noise([3, 4], parameters=path))


def test_the_report_draws_the_mean_ratios(tuning):
    page = (tuning.folder / "report.html").read_text(encoding="utf-8")
    assert '<img alt="Mean S/N ratio of each level' in page


def test_other_levels_in_the_same_folder_are_refused(tuning):
    with pytest.raises(InputError, match="other algorithms nrga population"):
        tune(INSTANCES, out=tuning.folder, algorithms="nrga", replications=2)


def trial_with(fronts, folder):
    (plan,) = experiments(["nsga2"], "split", {}, RunBudget())
    trial = Trial(plan, plan.rows[: len(fronts)], problems_of(ONE_JOB), range(1, 2), Store(folder))
    for run, front in zip(trial.runs, fronts, strict=True):
        points = [{"makespan": makespan, "cost": cost} for makespan, cost in front]
        trial.store.put(run.key, {"status": "", "seconds": 0, "method": {}, "points": points})
    return trial


def test_a_one_point_front_gets_the_worst_response_seen(tmp_path):
    trial = trial_with([[(0, 4), (3, 0)], [(3, 4), (4, 3)], [(1, 1)]], tmp_path)
    best, worst = -20 * math.log10(3.5 / 5), -20 * math.log10(5 / math.sqrt(2))
    assert trial.ratios == pytest.approx([best, worst, worst])


def test_nothing_can_be_tuned_on_one_point_fronts_alone(tmp_path):
    trial = trial_with([[(1, 1)], [(2, 2)]], tmp_path)
    with pytest.raises(InputError, match="every front has one point"):
        trial.confirmation()


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"algorithms": "anneal"}, "tune takes"),
        ({"algorithms": "nsga2", "levels": {"c1": [1, 2, 3]}}, "levels are for"),
        ({"levels": {"population": [10, 20]}}, "three different levels"),
        ({"levels": {"population": [10, 10, 20]}}, "three different levels"),
        ({"levels": {"population": [1, 10, 20]}}, "population must be"),
        ({"levels": {"crossover_share": [0, 0.5, 1], "mutation_share": 0}}, "no child"),
        ({"decoder": "best-fit"}, "decoder must be"),
        ({"replications": 0}, "replications must be"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(settings, fault, tmp_path):
    with pytest.raises(InputError, match=fault):
        tune(ONE_JOB, out=tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()


def test_a_users_algorithm_is_tuned_and_its_choice_reaches_the_benchmark(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(Instance([Job("A", 2, 23)], 5, 2), "one.json")
    # Period 4 gives the widest front, and so the least MOCV. Only "both" gives two points at all.
    (tmp_path / "mine.py").write_text(
        "def ends(instance, *, seed, evaluator, lastPeriod, which='both'):\n"
        "    evaluator({lastPeriod: ['A']})\n"
        "    if which == 'both':\n"
        "        evaluator({1: ['A']})\n"
    )
    line = "tune one.json --algorithm mine.py:ends --replications 1 --workers 1 --out out"
    assert "give three levels for some of its parameters" in jitpm(*line.split()).stderr
    levels = ["--levels", "lastPeriod=4,2,3", "--levels", "which=one,both,last"]
    assert jitpm(*line.split(), *levels).exit_code == 0
    (variant,) = chosen_variants("mine.py:ends", None, "out/parameters.json", None)
    assert variant.parameters == {"lastPeriod": 4, "which": "both"}
    assert read_parameters("out/parameters.json") == {"ends": variant.parameters}


def test_a_budget_takes_the_place_of_the_iterations():
    (plan,) = experiments(["nsga2"], "split", {}, RunBudget(500))
    assert "iterations" not in plan.search(plan.rows[0]).parameters
    with pytest.raises(InputError, match="iterations can have no levels"):
        experiments(["nsga2"], "split", {"iterations": 5}, RunBudget(500))
