import os
import re
import subprocess
from fractions import Fraction

import highspy
import pulp
import pyomo.environ as pyo
import pytest

from jitpm_milp import InputError, Instance, Job, build_model, export, generate, solve
from jitpm_milp.exact.solvers.commands import cbc_path
from jitpm_milp.exact.solvers.solutions import Solution
from jitpm_milp.model_files import verifying
from jitpm_milp.model_files.labels import job_labels
from tests.oracle import enumerated_front, stored_case, tiny_instance
from tests.solvers import needs_glpk

FORMULATIONS = ["position", "pattern"]
IDS = ["J-1", "J_1", "j1", "e1", "1", "Öl\n\\ & <b>*", "End", "x" * 900, "工作", "ENDATA"]
AWKWARD = Instance(
    [
        Job(IDS[0], 0.2, 0.5, -1.5, 0.25),
        Job(IDS[1], 0.1, 0.1, 2, 3),
        Job(IDS[5], 0.3, 1.1, 0.7, 1),
        Job(IDS[7], 0.1, -0.2, -3, 0.5),
    ],
    0.3,
    0.1,
    name="two\nlines \\ Ö",
)


def by_highs(path):
    highs = highspy.Highs()
    for option in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(*option)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value if optimal else None


def by_cbc(path):
    answer = path.with_suffix(".sol")
    log = subprocess.run(
        [cbc_path(), path, "solve", "solution", answer], capture_output=True, text=True
    )
    assert "###" not in log.stdout
    head = answer.read_text().splitlines()[0]
    return float(head.split()[-1]) if head.startswith("Optimal") else None


def by_glpk(path):
    answer, kind = path.with_suffix(".sol"), "--lp" if path.suffix == ".lp" else "--freemps"
    subprocess.run(["glpsol", kind, path, "-w", answer], capture_output=True, check=True)
    _, _, _, _, status, *_, value = re.search(r"^s .*", answer.read_text(), re.M)[0].split()
    assert status in "onu"
    return float(value) if status == "o" else None


def by_pulp(path):
    _, problem = pulp.LpProblem.fromMPS(str(path))
    optimal = problem.solve(pulp.COIN_CMD(path=cbc_path(), msg=False)) == pulp.LpStatusOptimal
    return (pulp.value(problem.objective) or 0) if optimal else None


READERS = [
    *((reader, ending) for reader in (by_highs, by_cbc) for ending in ("lp", "mps")),
    *(pytest.param(by_glpk, ending, marks=needs_glpk) for ending in ("lp", "mps")),
    (by_pulp, "mps"),
]


def close_to(value):
    return pytest.approx(float(value), rel=1e-7, abs=1e-5)


@pytest.mark.parametrize(("read", "ending"), READERS)
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_reader_finds_the_optimum_of_enumeration(tmp_path, formulation, read, ending):
    for instance in [AWKWARD, *map(tiny_instance, range(100, 105))]:
        front = enumerated_front(instance)
        middle = front[len(front) // 2]

        def optimum(instance=instance, **options):
            path = tmp_path / f"model.{ending}"
            return read(export(instance, path, formulation=formulation, **options).path)

        assert optimum() == close_to(front[-1][1])
        assert optimum(objective="makespan") == close_to(front[0][0])
        assert optimum(max_makespan=middle[0]) == close_to(middle[1])
        assert optimum(max_makespan=front[0][0] - Fraction(1, 100)) is None


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize(
    "name", ["awkward-ids", "decimal-hours", "reward-above-penalty", "milliseconds"]
)
def test_stored_fronts_are_reached_in_the_users_units(tmp_path, name, formulation):
    instance, front = stored_case(f"edge/{name}")
    makespan, cost = front[-2]
    written = export(instance, tmp_path / "m.lp", formulation=formulation, max_makespan=makespan)
    assert by_highs(written.path) == close_to(cost)
    assert bool(written.notices) == (name == "milliseconds")


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_names_are_plain_and_distinct_and_each_job_can_be_told(tmp_path, formulation):
    instance = Instance([Job(name, 2, 3) for name in IDS], 3, 1)
    text = export(instance, tmp_path / "m.mps", formulation=formulation).path.read_text("ascii")
    variables, problem = pulp.LpProblem.fromMPS(str(tmp_path / "m.mps"))
    rows = [row["name"] for row in problem.toDict()["constraints"]]
    names = [name.lower() for name in (*variables, *rows)]
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[a-z]\w{0,79}", name) for name in names)
    assert '* job j1_J1 is "J-1"\n* job j2_J1 is "J_1"' in text
    assert max(map(len, text.splitlines())) < 255


def test_an_objective_too_fine_for_solvers_gets_a_notice(tmp_path):
    written = export(Instance([Job("a", 1, 7, 1e-9, 2e-9)], 5, 1), tmp_path / "m.lp")
    assert "as little as 1e-09" in written.notices[0]


def test_plain_ids_stand_for_themselves():
    for labels in ({"J1": "J1", "007": "007"}, {"a": "j1_a", "A": "j2_A"}):
        assert job_labels(Instance([Job(job, 1, 1) for job in labels], 3, 1)) == labels


def test_the_papers_horizon_cuts_off_the_optimum(tmp_path):
    instance, front = stored_case("edge/past-paper-horizon")
    assert by_highs(export(instance, tmp_path / "a.lp").path) == close_to(front[-1][1])
    assert by_highs(export(instance, tmp_path / "b.lp", horizon="paper").path) > front[-1][1] + 1


@pytest.mark.parametrize(("read", "ending"), READERS)
def test_a_users_constraints_and_variables_are_exported(tmp_path, read, ending):
    instance = Instance([Job("a-1", 2, 2), Job("a_1", 3, 5), Job("c", 1, 9)], 6, 2)
    model = build_model(instance, periods=3)
    model.free = pyo.Var(model.jobs)
    model.end = pyo.Constraint(model.jobs, rule=lambda m, job: m.free[job] == m.start[job] - 50)
    model.st = pyo.Constraint(expr=pyo.inequality(1, model.free["a-1"] - model.free["a_1"], 4))
    front = enumerated_front(instance, lambda at: 1 <= at["a-1"][1] - at["a_1"][1] <= 4, 3)
    assert read(export(model, tmp_path / f"m.{ending}").path) == close_to(front[-1][1])
    assert front[-1][1] > 0


@pytest.mark.parametrize(
    ("formulation", "message"),
    [("position", "binary variables .* --max-makespan"), ("pattern", "500,000 columns.* position")],
)
def test_a_model_too_large_is_refused_with_its_size_and_a_way_out(tmp_path, formulation, message):
    with pytest.raises(InputError, match=message):
        export(generate(500, "long"), tmp_path / "m.lp", formulation=formulation)
    assert not list(tmp_path.iterdir())


def test_bad_settings_are_all_named(tmp_path):
    with pytest.raises(InputError, match=r"(?s)formulation must.*objective must.*\.lp or \.mps"):
        export(AWKWARD, tmp_path / "m.txt", formulation="flow", objective="time")


@pytest.mark.parametrize(("formulation", "ending"), [("position", "mps"), ("pattern", "LP")])
def test_verify_gets_one_optimum_from_both_solvers(tmp_path, formulation, ending):
    written = export(AWKWARD, tmp_path / f"m.{ending}", formulation=formulation, verify=True)
    cost = float(enumerated_front(AWKWARD)[-1][1])
    assert written.verification == "agreed"
    assert [(o.solver, o.value) for o in written.opinions] == [("highs", cost), ("cbc", cost)]


@pytest.mark.parametrize(
    ("second", "verification"),
    [
        (Solution("optimal", 6, {"x_a_p1_s1": 1}), "disagreed"),
        (Solution("optimal", 3, {"x_a_p1_s2": 1}), "disagreed"),
        (Solution("optimal", 0, {"x_a_p1_s2": 0.6, "x_a_p1_s1": 0.4}), "disagreed"),
        (Solution("infeasible", None, {}), "disagreed"),
        (Solution("stopped", 6, {"x_a_p1_s1": 1}), "unfinished"),
        (Solution("optimal", 0, {"x_a_p1_s2": 1}), "agreed"),
    ],
)
def test_verify_notices_a_second_opinion_that_differs(tmp_path, monkeypatch, second, verification):
    monkeypatch.setattr(verifying, "_highs", lambda *_: Solution("optimal", 0, {"x_a_p1_s2": 1}))
    monkeypatch.setattr(verifying, "_cbc", lambda *_: second)
    written = export(Instance([Job("a", 1, 7)], 5, 1), tmp_path / "m.lp", verify=True)
    assert written.verification == verification


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
@pytest.mark.parametrize(
    ("program", "reason"),
    [
        (b"#!/bin/sh\nulimit -c 0; kill -ILL $$\n", "built for another processor"),
        (b"\x7fELF for another processor", "Exec format error"),
        (b"#!/bin/sh\necho libCbc.so: no such file; exit 127\n", "libCbc.so"),
    ],
)
def test_a_cbc_that_cannot_run_here_is_no_disagreement(tmp_path, monkeypatch, program, reason):
    (tmp_path / "cbc").write_bytes(program)
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(verifying, "_highs", lambda *_: Solution("optimal", 0, {"x_a_p1_s2": 1}))
    instance = Instance([Job("a", 1, 7)], 5, 1)
    written = export(instance, tmp_path / "m.lp", verify=True)
    assert (written.verification, written.opinions[1].status) == ("unavailable", "unavailable")
    assert re.search(f"cannot run on this machine: .*{reason}", written.opinions[1].reason)
    assert "cannot run on this machine" in " ".join(solve(instance, solver="cbc").notices)
