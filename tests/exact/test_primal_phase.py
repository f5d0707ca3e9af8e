"""Runs in which schedules come first, and proofs are cut off in the middle."""

import pytest

from jitpm_milp import Instance, Job, generate, solve
from jitpm_milp.exact.sweep import monitor, targets
from jitpm_milp.exact.sweep.primal_phase import PrimalPhase
from jitpm_milp.exact.sweep.tasks import LimitedProof, SearchTask, TaskRunner
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.anneal.parameters import SearchParameters
from tests.exact.claims import assert_honest
from tests.exact.strategies import solve_with, strategy_with
from tests.oracle import pairs
from tests.shop_oracle import stored_shops


@pytest.fixture
def tasks(monkeypatch):
    started, run = [], TaskRunner.run
    monkeypatch.setattr(TaskRunner, "run", lambda *a: started.append(a[1]) or run(*a))
    return started


def test_proofs_get_three_seconds_and_then_a_tenth_in_growing_turns():
    phase = PrimalPhase(strategy_with(Ticks.of(generate(250, rules="line"))))
    assert phase.proof_seconds == 3
    phase.record_proof(3)
    phase.start_search(14, cheapest_only=False)
    assert phase.proof_seconds == 0 and not phase.is_fronts_turn
    phase.start_search(11, cheapest_only=True)
    assert phase.proof_seconds == pytest.approx(2.5) and phase.is_fronts_turn


def test_the_phase_ends_when_the_search_has_long_gained_nothing_and_a_gain_renews_it():
    phase = PrimalPhase(strategy_with(Ticks.of(generate(40, rules="line"))))
    phase.record_search(7.9, has_improved=False)
    assert phase.is_active
    phase.record_search(0.2, has_improved=False)
    assert not phase.is_active
    phase.record_search(1, has_improved=True)
    assert phase.is_active


def test_after_a_failure_two_searches_in_three_start_afresh_until_one_improves():
    phase, restarts = PrimalPhase(strategy_with(Ticks.of(generate(40, rules="line")))), []
    for has_improved in (True, False, False, False, False, True):
        phase.record_cheapest(has_improved)
        restarts.append(phase.is_restart_due)
    assert restarts == [False, True, True, False, True, False]


@pytest.mark.parametrize("seconds", [0.0005, 0.004])
def test_proofs_that_are_cut_off_anywhere_claim_nothing_false(seconds, tasks, monkeypatch):
    """The first twelve proofs are cut off, each after half as long again as the one before."""

    def cut_off():
        return sum(isinstance(task, LimitedProof) for task in tasks)

    monkeypatch.setattr(
        "jitpm_milp.exact.sweep.scheduler.TaskScheduler._is_primal",
        property(
            lambda self: self._strategy.searches and bool(self.front.schedules) and cut_off() < 12
        ),
    )
    monkeypatch.setattr(
        PrimalPhase, "proof_seconds", property(lambda _: seconds * 1.5 ** cut_off())
    )
    total = 0
    for instance, front in [*stored_shops("small"), *stored_shops("large")]:
        if 12 <= len(instance.jobs) <= 20:
            tasks.clear()
            result = solve_with(instance, {"heuristic_seconds": 0.02}, workers=1)
            assert (result.status, pairs(result)) == ("complete", front), instance.name
            assert_honest(result, front)
            total += cut_off()
    assert total > 12


def test_an_order_book_gets_searches_of_both_kinds_and_only_limited_proofs(tasks):
    solve_with(
        generate(60, rules="press"),
        {"quick_seconds": 0.05, "heuristic_seconds": 0.05},
        time_limit=2,
        workers=2,
    )
    assert {task.cheapest_only for task in tasks if isinstance(task, SearchTask)} == {False, True}
    limited = [task.proof for task in tasks if isinstance(task, LimitedProof)]
    assert limited == [task for task in tasks if not isinstance(task, SearchTask | LimitedProof)]


def test_proven_points_are_never_thinned_and_unproven_ones_keep_both_ends(monkeypatch):
    few = {"search": SearchParameters(most_points=3)}
    assert len(solve_with(Instance([Job("A", 1, 20)], wait_step=1), few).points) == 20
    fronts, chosen = [], targets.WholeFront.chosen
    monkeypatch.setattr(
        targets.WholeFront,
        "chosen",
        lambda self, _: fronts.append(self.front.points) or chosen(self, 3),
    )
    result = solve(generate(100, rules="line-wait"), time_limit=1)
    assert result.status == "partial" and len(result.points) == 5 < len(fronts[-1])
    assert targets.THINNED.format(found=len(fronts[-1]), kept=5) in result.notices
    assert pairs(result)[0][0] == fronts[-1][0][0] and pairs(result)[-1][0] == fronts[-1][-1][0]


@pytest.mark.parametrize("time_limit", [None, 600])
def test_a_watched_run_shows_its_least_cost_and_without_a_limit_how_to_end_it(time_limit):
    texts, notices = [], []

    def watch(progress):
        if progress.share is not None and progress.text not in texts:
            texts.append(progress.text)
        if len(texts) == 2:
            texts.append("")
            raise KeyboardInterrupt

    book = generate(100, rules="line")
    result = solve_with(
        book, {"quick_seconds": 0}, time_limit=time_limit, progress=watch, notify=notices.append
    )
    shown = float(texts[1].split(", ")[0].removeprefix("least cost ").replace(",", ""))
    assert shown >= result.points[-1].cost
    assert notices.count(monitor.FAR_FROM_PROOF) == (time_limit is None)
    assert monitor.FAR_FROM_PROOF not in result.notices
