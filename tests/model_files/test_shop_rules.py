from dataclasses import replace

import highspy
import pytest

from jitpm_milp import InputError, Instance, Job, check, export
from jitpm_milp.model_files import shop_patterns
from tests.oracle import DATA
from tests.shop_oracle import RULES, random_shop, shop_front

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


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_each_optimum_of_a_file_is_the_oracles_and_decodes_to_its_schedule(tmp_path, formulation):
    for seed in range(1, 7):
        instance = random_shop(seed, 3, set(RULES) - {"deadline"} if seed % 2 else None)
        front, path = shop_front(instance), tmp_path / ("m.lp" if seed % 3 else "m.mps")

        def optimum(instance=instance, path=path, **options):
            return checked_optimum(instance, path, formulation=formulation, **options)

        if not front:
            assert optimum() is None, seed
            continue
        makespan, cost = front[len(front) // 2]
        assert optimum().cost == front[-1][1], seed
        assert optimum(max_makespan=makespan).cost == cost, seed
        assert optimum(objective="makespan").makespan == front[0][0], seed
        assert optimum(max_makespan=front[0][0] - 1) is None, seed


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
