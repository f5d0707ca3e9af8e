import math
import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import sparse

from jitpm_milp import InputError
from jitpm_milp.exact.solvers import commands
from jitpm_milp.exact.solvers.outcome import INFEASIBLE
from jitpm_milp.exact.solvers.process import SolverError, run
from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.exact.solvers.solvers import Solver
from jitpm_milp.runtime.stopping import Stop
from tests.solvers import SOLVERS

INF = math.inf


def program(objective, bounds, integer, rows, limits):
    lower, upper = np.array(bounds, float).T
    row_lower, row_upper = np.array(limits, float).T
    matrix = sparse.csr_array(np.array(rows, float))
    return Program(
        np.array(objective, float), lower, upper, np.array(integer), matrix, row_lower, row_upper
    )


def every_kind_of_bound():
    """A free variable, an unbounded integer, negative bounds, an unused variable, a range."""
    return program(
        [1, -1, 1, -1, 0, 1],
        [(-INF, INF), (0, INF), (-7, -2), (-INF, -3), (1, 1), (-INF, INF)],
        [False, True, True, False, True, True],
        [[1, 0, 0, 0, 0, 0], [0, 2, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 2]],
        [(-4.5, 9), (1, 11), (-INF, 1), (-5, INF)],
    )


def market_split(rows=5, columns=40):
    """Small, and far too hard to finish."""
    matrix = np.random.default_rng(1).integers(0, 100, (rows, columns))
    half = matrix.sum(axis=1) // 2
    return program(
        [0] * columns, [(0, 1)] * columns, [True] * columns, matrix, [*zip(half, half, strict=True)]
    )


@pytest.mark.parametrize("name", [*SOLVERS, "appsi_highs"])
def test_each_solver_takes_every_kind_of_bound(name):
    outcome = Solver(name)(every_kind_of_bound(), 0.4, Stop())
    assert outcome.values == pytest.approx([-4.5, 5, -7, -3, 1, -2])
    assert outcome.finished
    assert -16 < outcome.bound <= -15.5


@pytest.mark.parametrize("name", [*SOLVERS, "appsi_highs"])
def test_each_solver_proves_that_nothing_is_feasible(name):
    assert Solver(name)(program([1], [(0, 5)], [True], [[2]], [(3, 3)]), 0.4, Stop()) == INFEASIBLE


@pytest.mark.parametrize("name", SOLVERS)
def test_an_infeasible_relaxation_is_a_proof_too(name):
    crossed = program([1, 1], [(0, 1)] * 2, [True] * 2, [[1, 1], [1, -1]], [(3, INF), (0, 0)])
    assert Solver(name)(crossed, 0.4, Stop()) == INFEASIBLE


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("by_clock", [True, False])
def test_a_solver_that_is_stopped_before_any_solution_proves_nothing(name, by_clock):
    stop = Stop(0.2 if by_clock else None)
    if not by_clock:
        threading.Timer(0.2, stop.interrupt).start()
    outcome = Solver(name)(market_split(), 0.4, stop)
    assert (outcome.values, outcome.finished, outcome.failure) == (None, False, None)
    assert outcome.bound <= 0


def test_cbc_is_not_believed_when_it_says_infeasible_after_its_time_is_up(monkeypatch):
    def late(command, folder, stop):
        (folder / "solution").write_text("Integer infeasible - objective value 0.00000000\n")
        stop.halt()
        return "Pre-processing says infeasible"

    monkeypatch.setattr(commands, "run", late)
    assert not Solver("cbc")(market_split(), 0.4, Stop()).finished


def test_a_missing_solver_gets_a_list_of_those_at_hand():
    with pytest.raises(InputError, match=r"'nosuch' is not a MILP solver .* at hand: highs, cbc"):
        Solver.named("nosuch")
    assert [Solver.named(name).name for name in (None, " HiGHS", "CBC")] == [
        "highs",
        "highs",
        "cbc",
    ]


def test_a_command_that_fails_says_why(tmp_path):
    with pytest.raises(SolverError, match="out of luck"):
        run([sys.executable, "-c", "raise SystemExit('out of luck')"], tmp_path, Stop())


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_stopped_command_is_gone(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    stop, heard = Stop(), []

    def listen():
        with open(tmp_path / "pipe") as pipe:
            stop.halt()
            heard.append(pipe.read())  # returns only when the writer has died

    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    with pytest.raises(SolverError):
        run(
            [sys.executable, "-c", "import time; p = open('pipe', 'w'); time.sleep(99)"],
            tmp_path,
            stop,
        )
    listener.join(30)
    assert heard == [""]


_CALLER = """
import sys, highspy, jitpm_milp as jitpm

def own_run():
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 2)
    highs.minimize(highs.addVariable(lb=1))
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

instance = jitpm.Instance([jitpm.Job("a", 2, 9), jitpm.Job("b", 3, 3)], 5, 2)
own_run()
for formulation in ("pattern", "position"):
    result = jitpm.solve(instance, formulation=formulation, workers=1)
    assert result.status == "complete"
    own_run()
jitpm.export(instance, sys.argv[1])
assert jitpm.check(instance, result).valid
own_run()
"""


def test_the_callers_own_highs_keeps_its_choice_of_threads(tmp_path):
    subprocess.run([sys.executable, "-c", _CALLER, tmp_path / "m.lp"], check=True)
