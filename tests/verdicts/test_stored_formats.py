from jitpm_milp import Instance, Job, check, read_instance, read_result
from tests.oracle import DATA, pairs
from tests.shop_oracle import shop_front

PLANT = Instance(
    [
        Job("a", 3, 28, 2, 1, family="white"),
        Job("b", 4, 30, 1, 3, family="red"),
        Job("c", 2, 6, family="white", fixed_start=4),
    ],
    max_jobs_per_period=3,
    shifts=[(0, 8, 24)],
    maintenance=[(40, 42)],
    setup_times={"white": {"red": 2}, "red": {"white": 3}},
    first_setup_times={"white": 1, "red": 1},
    setups_carry_over="breaks",
    initial_family="red",
    initial_setup_left=1,
    initial_job_count=1,
)


def test_the_third_formats_still_open_and_pass_the_check():
    instance = read_instance(DATA / "formats/instance-3.json")
    result = read_result(path := DATA / "formats/result-3.json")
    assert instance == result.instance == PLANT
    assert (pairs(result), result.status) == (shop_front(PLANT), "complete")
    found = check(instance, path, reference=path)
    assert {point.verdict for point in found.points} == {"optimal"}
