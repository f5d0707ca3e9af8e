from dataclasses import replace

import highspy
import pytest

from jitpm_milp import InputError, Instance, Job, Machine, check, export
from jitpm_milp.model_files import shop_patterns
from tests.oracle import DATA
from tests.shop_oracle import RULES, random_machines, random_plant, random_shop, shop_front

FORMULATIONS = ["position", "pattern"]
SHOP = Instance(
    [Job("A", 3, 7, deadline=7, family="white"), Job("B", 6, 31, release_date=5, family="red")],
    shifts=[(0, 8, 24)],
    jobs_may_pause=True,
    wait_step=2,
    setup_times={"white": {"red": 2}},
)


def checked_optimum(instance, path, **options):
    """The point that `check` makes of HiGHS's solution of the exported model, or None."""
    highs, answer = highspy.Highs(), path.with_suffix(".sol")
    for option in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(*option)
    highs.readModel(str(export(instance, path, **options).path))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    highs.writeSolution(str(answer), 0)
    found = check(instance, answer, model=path, reference=[(10**6, 10**6)])
    assert found.valid, found.points[0].reason
    return found.points[0]


def assert_optima_are_the_oracles(instance, path, formulation):
    def optimum(**options):
        return checked_optimum(instance, path, formulation=formulation, **options)

    if not (front := shop_front(instance)):
        assert optimum() is None, instance.name
        return
    makespan, cost = front[len(front) // 2]
    assert optimum().cost == front[-1][1], instance.name
    assert optimum(max_makespan=makespan).cost == cost, instance.name
    assert optimum(objective="makespan").makespan == front[0][0], instance.name
    assert optimum(max_makespan=front[0][0] - 1) is None, instance.name


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_optimum_of_a_file_is_the_oracles_and_decodes_to_its_schedule(tmp_path, formulation):
    for seed in range(1, 7):
        instance = random_shop(seed, 3, set(RULES) - {"deadline"} if seed % 2 else None)
        path = tmp_path / ("m.lp" if seed % 3 else "m.mps")
        assert_optima_are_the_oracles(instance, path, formulation)


@pytest.mark.parametrize(("formulation", "count"), [("position", 4), ("pattern", 16)])
def test_a_file_holds_carried_set_ups_and_the_machines_state(tmp_path, formulation, count):
    for seed in range(count):
        path = tmp_path / ("m.lp" if seed % 2 else "m.mps")
        assert_optima_are_the_oracles(random_plant(seed, 3), path, formulation)


@pytest.mark.parametrize(("formulation", "name"), [("position", "m.mps"), ("pattern", "m.lp")])
def test_both_solvers_agree_where_set_ups_carry_over(tmp_path, formulation, name):
    plant = replace(SHOP, jobs_may_pause=False, setups_carry_over="always", initial_family="red")
    written = export(plant, tmp_path / name, formulation=formulation, verify=True)
    assert (written.verification, written.opinions[1].value) == ("agreed", shop_front(plant)[-1][1])
    assert shop_front(plant) != shop_front(replace(plant, setups_carry_over="never"))


@pytest.mark.parametrize(("formulation", "count"), [("position", 2), ("pattern", 8)])
def test_a_file_holds_a_plant(tmp_path, formulation, count):
    for seed in range(count):
        plant = random_machines(seed, 3, None if seed % 4 else {"wait", "setups", "carry", "pause"})
        assert_optima_are_the_oracles(
            plant, tmp_path / ("m.lp" if seed % 2 else "m.mps"), formulation
        )


PLANT = replace(
    SHOP,
    jobs=[SHOP.jobs[0], replace(SHOP.jobs[1], machines=["Presse ü\n\\ End"])],
    machines=[Machine("late", shifts=[(900, 901)]), Machine("Presse ü\n\\ End", wait_step=3)],
)


def test_both_solvers_agree_on_a_plant_with_an_odd_id_and_an_idle_machine(tmp_path):
    written = export(PLANT, tmp_path / "m.lp", max_makespan=60, verify=True)
    assert (written.verification, written.opinions[1].value) == ("agreed", shop_front(PLANT)[-1][1])


def test_a_model_is_refused_for_a_plant_that_differs_on_one_machine(tmp_path):
    checked_optimum(PLANT, path := tmp_path / "m.lp", formulation="pattern")
    late, press = PLANT.machines
    others = [
        replace(PLANT, machines=[press, late]),
        replace(PLANT, machines=[late, replace(press, wait_step=6)]),
        replace(PLANT, jobs=SHOP.jobs),
    ]
    for other in others:
        with pytest.raises(InputError, match="exported for another instance"):
            check(other, path.with_suffix(".sol"), model=path)


def test_a_model_with_two_dates_for_a_fixed_start_is_taken_for_the_same(tmp_path):
    dated = Instance([Job("A", 3, 9, release_date=2, deadline=5)], 8, 2)
    checked_optimum(dated, path := tmp_path / "m.lp")
    fixed = Instance([Job("A", 3, 9, fixed_start=2)], 8, 2)
    assert check(fixed, path.with_suffix(".sol"), model=path, reference=[(5, 4)]).valid


def test_a_model_without_carry_over_is_refused_with_the_flag_that_opens_it():
    model = DATA / "formats" / "position-v2.lp"
    with pytest.raises(InputError, match="give --setups-carry-over never"):
        check(replace(SHOP, setups_carry_over="always"), model.with_suffix(".sol"), model=model)


@pytest.mark.parametrize(("formulation", "name"), [("position", "m.lp"), ("pattern", "m.mps")])
def test_both_solvers_agree_on_a_shop_in_which_jobs_wait(tmp_path, formulation, name):
    written = export(SHOP, tmp_path / name, formulation=formulation, verify=True)
    assert (written.verification, written.opinions[1].value) == ("agreed", shop_front(SHOP)[-1][1])


@pytest.mark.parametrize("name", ["position-v2.lp", "pattern-v2.mps"])
def test_model_files_of_format_2_can_still_be_used(name):
    model = DATA / "formats" / name
    (point,) = check(SHOP, model.with_suffix(".sol"), model=model, reference=[(99, 99)]).points
    assert point.cost == shop_front(SHOP)[-1][1]
    with pytest.raises(InputError, match="exported for another instance"):
        check(replace(SHOP, wait_step=1), model.with_suffix(".sol"), model=model)


def test_a_pattern_file_that_takes_too_long_to_list_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(shop_patterns, "MAX_STATES", 5)
    with pytest.raises(InputError, match=r"partial schedules.* --formulation position"):
        export(SHOP, tmp_path / "m.lp", formulation="pattern")
