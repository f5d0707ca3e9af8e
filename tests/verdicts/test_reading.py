import json
import subprocess
from dataclasses import replace

import highspy
import numpy as np
import openpyxl
import pandas as pd
import pytest

from jitpm_milp import InputError, Instance, Job, check, export
from jitpm_milp.exact.solvers.commands import cbc_path
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.result_tables import front_csv, schedules_csv
from jitpm_milp.files.results import result_from_dict
from tests.oracle import DATA, stored_case
from tests.solvers import needs_glpk
from tests.verdicts.fronts import SMALL, true_result, verdicts

TRUE = true_result(SMALL) | {"instance": instance_to_dict(SMALL)}
FRONT = [(9, 11), (11, 5), (16, 0)]


@pytest.fixture
def checked(tmp_path):
    def run(text, instance=SMALL, reference=TRUE, **options):
        (tmp_path / "front").write_text(text, encoding="utf-8")
        return check(instance, tmp_path / "front", reference=reference, **options)

    return run


def figures(assessment):
    return [(point.makespan, point.cost) for point in assessment.points]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("cost;Cmax\n11;9\n5,0;11\n0;16\n", None),
        (front_csv(result_from_dict(TRUE)), None),
        (schedules_csv(result_from_dict(TRUE)), None),
        (json.dumps(TRUE), None),
        (json.dumps(FRONT), None),
        (json.dumps([{"Makespan": str(m), "total_cost": c} for m, c in FRONT]), None),
        ("makespan,cost\n9.0000000001,10.99999999\n11,5\n16,1e-12\n", None),
        ("f1,f2\n11,9\n5,11\n0,16\n", "is read as cost"),
        ("9,11\n11,5\n16,0\n", "no header; its columns are read as makespan and cost"),
        ("9.00e+00 1.10e+01\n1.10e+01 5.00e+00\n1.60e+01 0.00e+00\n", "no header"),
        ("0\t9\t11\n1\t11\t5\n2\t16\t0\n", "read as point, makespan and cost"),
        ("11,9\n5,11\n0,16\n", "swapped, so the cost is taken to come first"),
    ],
)
def test_a_front_is_read_as_other_programs_write_it(checked, text, notice):
    found = checked(text)
    assert verdicts(found) == ["optimal"] * 3
    assert np.array(figures(found)) == pytest.approx(np.array(FRONT), abs=1e-6)
    assert notice in " ".join(found.notices) if notice else not found.notices


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("job,period\nB,1\nA,2\nC,2\n", None),
        ("job,start\nC,9\nA,7\nB,0\n", None),
        ("job,finish\nC,11\nA,9\nB,3\n", None),
        ("job,period,position\nC,2,2\nA,2,1\nB,1,1\n", None),
        ("point,job,period,makespan,cost\nx,B,1,11,5\n,A,2,,\n,C,2,,\n", None),
        ("job,period,cost\nB,1,0\nA,2,0\nC,2,5\n", None),
        ("job,period\nB,0\nA,1\nC,1\n", "periods are counted from 0"),
        ("job,period,start\nB,1,0\nA,2,0\nC,2,2\n", "from each period's start"),
        ("job,period\n1,1\n0,2\n2,2\n", "jobs are numbered from 0"),
        ("job,period\nb,1\na,2\nc,2\n", "'a' is read as 'A'"),
        ("B,1\nA,2\nC,2\n", "no header; its columns are read as job and period"),
        ("1,B,1,0,3\n1,A,2,7,9\n1,C,2,9,11\n", "read as point, job, period, start and end"),
    ],
)
def test_a_schedule_is_read_as_other_programs_write_it(checked, text, notice):
    found = checked(text)
    assert (verdicts(found), figures(found)) == (["optimal"], [(11, 5)])
    assert notice in " ".join(found.notices) if notice else not found.notices


@pytest.mark.parametrize(
    ("job", "spelt", "encoding"),
    [
        ("007", "7", "ascii"),
        ("Öl 1", "O\u0308l\u00a01", "utf-8"),
        ("炼钢", "炼钢", "utf-8-sig"),
        ("Łódź", "Łódź", "cp1250"),
    ],
)
def test_an_id_is_recognised_as_a_spreadsheet_saves_it(tmp_path, job, spelt, encoding):
    instance = Instance([Job(job, 1, 1)], 2, 1)
    (tmp_path / "f.csv").write_text(f"point,job,period\n1,{spelt},1\n", encoding=encoding)
    assert verdicts(check(instance, tmp_path / "f.csv", reference=[(1, 0)])) == ["unknown"]
    twin = Instance([Job(spelt, 1, 1)], 2, 1)
    result = true_result(twin) | {"instance": instance_to_dict(twin)}
    assert verdicts(check(instance, result, reference=result)) == ["optimal"]


def test_a_front_too_short_to_tell_its_code_page_names_the_guess_and_the_mend(tmp_path):
    instance, path = Instance([Job("炼钢", 1, 1)], 2, 1), tmp_path / "f.csv"
    path.write_text("point,job,period\n1,炼钢,1\n", encoding="gbk")
    guessed = check(instance, path, reference=[(1, 0)])
    assert any("read as" in notice and "--front-encoding" in notice for notice in guessed.notices)
    named = check(instance, path, reference=[(1, 0)], front_options={"encoding": "gbk"})
    assert verdicts(named) == ["unknown"]


def test_periods_from_zero_are_noticed_where_the_first_is_empty(checked):
    found = checked("job,period,start\nB,1,7\nA,2,14\nC,2,16\n")
    assert figures(found) == [(18, 37)]
    assert "counted from 0" in found.notices[0]


def test_one_stray_period_zero_does_not_shift_the_other_schedules(checked):
    found = checked("point,job,period,cost\n1,B,1,5\n1,A,2,5\n1,C,2,5\n2,B,0,0\n2,A,2,0\n2,C,3,0\n")
    assert verdicts(found) == ["optimal", "infeasible"]


def test_swapped_columns_are_named_and_stay_a_fault(checked):
    found = checked("makespan,cost\n11,9\n5,11\n0,16\n")
    assert not found.valid
    assert all("swapped" in text for text in (*found.notices, *(p.reason for p in found.points)))


def test_swapped_columns_are_noticed_in_a_front_with_no_exact_point():
    instance, front = stored_case("reference/n020-loose-1")
    found = check(instance, [(cost + 3, makespan + 1) for makespan, cost in front], reference=front)
    assert "swapped" in found.notices[0]
    assert not check(instance, [(m + 1, c + 3) for m, c in front], reference=front).notices


@pytest.mark.parametrize(("name", "form"), [("decimal-hours", ".1f"), ("milliseconds", "g")])
def test_figures_rounded_for_printing_are_named_and_no_fault(checked, name, form):
    instance, front = stored_case(f"edge/{name}")
    rows = [f"{float(makespan):{form}},{float(cost):{form}}\n" for makespan, cost in front]
    reference = {"status": "complete", "points": front}
    found = checked("".join(["makespan,cost\n", *rows]), instance, reference)
    assert verdicts(found) == ["optimal"] * len(front)
    assert found.indicators.found == len(front)
    assert "rounded for printing" in found.notices[0]


def test_a_dropped_zero_is_not_taken_for_rounding(checked):
    instance = Instance([Job("a", 1, 3.41)], 2, 1)
    reference = true_result(instance)
    assert verdicts(checked("makespan,cost\n1,2.4\n4,0.59\n", instance, reference)) == [
        "impossible",
        "optimal",
    ]
    assert (
        verdicts(checked("makespan,cost\n1,2.4\n4,0.6\n", instance, reference)) == ["optimal"] * 2
    )


def test_a_rounded_reference_neither_beats_its_own_schedules_nor_loses_to_them():
    instance = Instance([Job("a", 1, 3.41)], 2, 1)
    found = check(instance, true_result(instance), reference=[(1, 2.4), (4, 0.6)])
    assert (verdicts(found), found.reference) == (["unknown"] * 2, "unproven")


def test_workbooks_frames_and_arrays_are_fronts(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Run 3",), (), ("Span", "Penalty"), *FRONT]:
        book.active.append(row)
    book.save(tmp_path / "front.xlsx")
    with pytest.raises(InputError, match="--front-column makespan=HEADER"):
        check(SMALL, tmp_path / "front.xlsx", reference=TRUE)
    options = {"column": {"makespan": "Span"}}
    assert (
        figures(check(SMALL, tmp_path / "front.xlsx", reference=TRUE, front_options=options))
        == FRONT
    )
    result = result_from_dict(TRUE)
    for front in (result, result.points, result.to_frame(), pd.DataFrame(FRONT), np.array(FRONT)):
        assert verdicts(check(SMALL, front, reference=result.to_frame())) == ["optimal"] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("makespan,cost\n9,11\n11,\n16,0\n", r"row 3, column B \('cost'\): the cost is missing"),
        ("makespan,cost\n9,x\n11,5\n", "row 2, column B .* is not a number"),
        ("job,period,makespan\nA,1,9\nB,1,11\n", "a point column tells several schedules apart"),
        ("1,2,3,4\n5,6,7,8\n", "no header, and its 4 column"),
        ('{"points": [{"makespan": 9}]}', r'points\[0\]: it needs a "makespan" and a "cost"'),
        ('{"points": [[9, NaN]]}', "cost must be a finite number"),
        ('{"points": [[9, 1e999]]}', "past the limit"),
        ('[{"schedule": [{"job": "A"}]}]', r'schedule\[0\]: it needs a "period"'),
        ('{"format_version": 4, "points": []}', "upgrade jitpm"),
        ('{"jobs": []}', 'a result with "points"'),
        ("Optimal - objective value 3\n", "--model"),
    ],
)
def test_a_file_that_is_no_front_is_refused_with_place_and_cause(checked, text, message):
    with pytest.raises(InputError, match=f"front: .*{message}"):
        checked(text)


def test_a_result_for_another_instance_is_refused(checked):
    other = replace(SMALL, jobs=[replace(SMALL.jobs[0], due_date=8), *SMALL.jobs[1:]])
    with pytest.raises(InputError, match="another instance: for job 'A' its due_date is 9, not 8"):
        checked(json.dumps(TRUE), other, FRONT)
    with pytest.raises(InputError, match=r"reference: .* its max_jobs_per_period is 2, not none"):
        check(replace(SMALL, max_jobs_per_period=None), FRONT, reference=TRUE)
    assert checked(json.dumps(TRUE), replace(SMALL, jobs=SMALL.jobs[::-1], name="same")).valid


def solved_by_highs(model, style):
    highs = highspy.Highs()
    for option in (("output_flag", False), ("threads", 1)):
        highs.setOptionValue(*option)
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(str(model.with_suffix(".sol")), style)
    return model.with_suffix(".sol")


def solved_by_cbc(model, printing):
    answer = model.with_suffix(".sol")
    command = [cbc_path(), model, "solve", "printingOptions", printing, "solution", answer]
    subprocess.run(command, capture_output=True, check=True)
    return answer


@pytest.mark.parametrize("formulation", ["position", "pattern"])
@pytest.mark.parametrize(
    ("solve", "style"),
    [
        *((solved_by_highs, style) for style in (0, 1, 4)),
        (solved_by_cbc, "normal"),
        (solved_by_cbc, "all"),
    ],
)
def test_a_solvers_solution_becomes_a_schedule(tmp_path, formulation, solve, style):
    model = export(SMALL, tmp_path / "m.mps", formulation=formulation, max_makespan=12).path
    (point,) = check(SMALL, solve(model, style), model=model, reference=TRUE).points
    assert (point.verdict, point.schedule.periods) == ("optimal", {1: ("B",), 2: ("A", "C")})


@pytest.mark.parametrize("name", ["position-v1.lp", "pattern-v1.mps"])
def test_model_files_of_format_1_can_still_be_used(name):
    model = DATA / "formats" / name
    (point,) = check(SMALL, model.with_suffix(".sol"), model=model, reference=TRUE).points
    assert point.schedule.periods == {1: ("B",), 2: ("A", "C")}


def test_a_solution_that_is_no_schedule_of_this_model_is_caught(tmp_path, checked):
    model = export(SMALL, tmp_path / "m.lp", max_makespan=12).path
    whole = "x_B_p1_s1 1\nx_A_p1_s2 1\nx_C_p2_s2 1\n"
    assert verdicts(checked(whole, model=model)) == ["optimal"]
    assert verdicts(checked(f"# Objective value = 4\n{whole}", model=model)) == ["misreported"]
    halves = checked(whole.replace("s1 1", "s1 0.6") + "x_B_p2_s2 0.4\n", model=model)
    assert "LP relaxation" in halves.points[0].reason
    with pytest.raises(InputError, match="another model: this one has no x_C_p1_s3"):
        checked("x_C_p1_s3 1\n", model=model)
    with pytest.raises(InputError, match="exported for another instance"):
        checked(whole, replace(SMALL, period_length=6), FRONT, model=model)


@pytest.mark.parametrize(("solve", "style"), [(solved_by_highs, 0), (solved_by_cbc, "normal")])
def test_the_file_of_an_infeasible_run_is_no_solution(tmp_path, solve, style):
    model = export(SMALL, tmp_path / "m.lp", max_makespan=8).path
    with pytest.raises(InputError, match="the solver says that the model is infeasible"):
        check(SMALL, solve(model, style), model=model, reference=TRUE)


def solved_by_glpk(model, *flags):
    answer, kind = model.with_suffix(".sol"), "--lp" if model.suffix == ".lp" else "--freemps"
    subprocess.run(["glpsol", kind, model, *flags, answer], capture_output=True, check=True)
    return answer


@needs_glpk
@pytest.mark.parametrize("style", ["--output", "--write"])
@pytest.mark.parametrize("name", ["m.lp", "m.mps"])
@pytest.mark.parametrize("formulation", ["position", "pattern"])
def test_both_of_glpks_solution_files_become_a_schedule(tmp_path, formulation, name, style):
    instance = replace(SMALL, jobs=[replace(job, id=job.id * 12) for job in SMALL.jobs])
    model = export(instance, tmp_path / name, formulation=formulation, max_makespan=12).path
    found = check(instance, solved_by_glpk(model, style), model=model, reference=FRONT)
    assert (found.valid, figures(found)) == (True, [(11, 5)])
    with pytest.raises(InputError, match="name its model file with --model"):
        check(instance, model.with_suffix(".sol"), reference=FRONT)
    export(instance, model, formulation=formulation, max_makespan=8)
    with pytest.raises(InputError, match="the solver says that the model is infeasible"):
        check(instance, solved_by_glpk(model, style), model=model, reference=FRONT)


@needs_glpk
@pytest.mark.parametrize("style", ["--output", "--write"])
def test_glpks_solution_of_the_relaxation_is_named_as_such(tmp_path, style):
    model = export(SMALL, tmp_path / "m.lp", objective="makespan").path
    found = check(SMALL, solved_by_glpk(model, "--nomip", style), model=model, reference=FRONT)
    assert "LP relaxation" in found.points[0].reason


@needs_glpk
def test_glpks_numbered_solution_must_fit_the_model(tmp_path):
    model = export(SMALL, tmp_path / "m.lp", max_makespan=12).path
    answer = solved_by_glpk(model, "--write")
    with pytest.raises(InputError, match="another model: it has 34 variables"):
        check(SMALL, answer, model=export(SMALL, tmp_path / "all.lp").path, reference=FRONT)
    answer.write_text(answer.read_text().partition("j 30 ")[0])
    with pytest.raises(InputError, match="was it cut short"):
        check(SMALL, answer, model=model, reference=FRONT)


def test_a_table_as_reference_proves_its_points_and_tells_what_it_cannot(tmp_path):
    table = tmp_path / "front.csv"
    table.write_text(front_csv(result_from_dict(TRUE)))
    found = check(SMALL, [*FRONT, (11, 4), (12, 4)], reference=table)
    assert verdicts(found) == ["optimal"] * 3 + ["impossible", "unknown"]
    assert "3 of its 3 points are taken as proven" in found.notices[0]
    table.write_text("makespan,cost,proven\n9,11,maybe\n")
    assert "'maybe' in the proven column" in check(SMALL, FRONT, reference=table).notices[0]
