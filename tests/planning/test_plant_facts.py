"""What statuses and remaining times do to the orders of a plant."""

from jitpm_milp import Instance, Job, Machine
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.problem.data.facts import with_facts

PRESSES = [Machine("P1"), Machine("P2", shifts=[(2, 10, 24)]), Machine("P3")]
SETUPS = {"setup_times": {"red": {"blue": 2}, "blue": {"red": 2}}, "initial_family": "red"}


def test_each_running_order_is_held_first_on_its_own_machine():
    jobs = [
        Job("A", 5, 9, family="red", machines=["P1"], status="running", actual_start=-2),
        Job("B", 6, 9, family="blue", machines=["P2"], status="running", remaining_time=1),
    ]
    plant = with_facts(Instance(jobs, machines=PRESSES, **SETUPS))
    held = [(dict(job.machines), job.fixed_start, job.full_time) for job in plant.jobs]
    assert held == [({"P1": 3}, 0, 5), ({"P2": 1}, 2, 6)]
    states = [(own.initial_family, own.initial_setup_left) for own in plant.by_machine]
    assert states == [("red", 0), ("blue", 0), ("red", None)]
    assert with_facts(plant) is plant


def test_a_running_order_with_several_machines_is_not_held_and_gets_a_warning():
    said = []
    job = Job("A", due_date=9, machines={"P1": 4, "P3": 8}, status="running", actual_start=-3)
    (left,) = with_facts(Instance([job], machines=PRESSES), said.append).jobs
    assert (dict(left.machines), left.fixed_start) == ({"P1": 1, "P3": 5}, None)
    assert "on one of several machines, and so not held first: 'A'" in said[0]


def test_a_partly_made_order_keeps_its_share_on_each_machine():
    job = Job("A", due_date=9, machines={"P1": 4, "P2": 8, "P3": 5}, remaining_time=2)
    plant = with_facts(Instance([job], machines=PRESSES))
    assert dict(plant.jobs[0].machines) == {"P1": 2, "P2": 4, "P3": 3}
    assert instance_from_dict(instance_to_dict(plant)).jobs[0].full_times == job.machines
