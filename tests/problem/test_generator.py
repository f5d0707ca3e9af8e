import math
import re
from dataclasses import replace

import pytest

from jitpm_milp import InputError, generate
from jitpm_milp.problem.generators.generator import KINDS


def test_the_help_says_which_shape_has_the_early_due_dates():
    def share_of_the_work(shape):
        """The mean due date, as a share of all the processing time."""
        jobs = generate(200, shape).jobs
        return sum(job.due_date for job in jobs) / 200 / sum(job.processing_time for job in jobs)

    assert share_of_the_work("tight") < 1 < share_of_the_work("loose")
    said = dict(re.findall(r"`(tight|loose)` \((\w+)", generate.__doc__))
    assert said == {"tight": "early", "loose": "late"}


def test_due_dates_fill_the_range_that_the_manual_gives():
    instance = generate(2000, "tool", tardiness_factor=0.4, due_date_range=0.2)
    work = sum(job.processing_time for job in instance.jobs)
    periods = max(
        math.ceil(work / instance.period_length), math.ceil(2000 / instance.max_jobs_per_period)
    )
    span = periods * (instance.period_length + instance.maintenance_duration)
    shares = [job.due_date / span for job in instance.jobs]
    assert 0.5 <= min(shares) < 0.501 and 0.699 < max(shares) <= 0.7
    assert instance.name == "n2000-tool-1-T0.4-R0.2"


@pytest.mark.parametrize("rules", [None, "all", "carry", "press", "line", "plant", "presses"])
def test_the_two_options_move_the_dates_alone(rules):
    def without_dates(instance):
        dates = {"due_date": 0, "release_date": 0, "deadline": None}
        return replace(instance, name="", jobs=[replace(job, **dates) for job in instance.jobs])

    usual = generate(40, rules=rules)
    common = generate(40, rules=rules, tardiness_factor=0.5, due_date_range=0)
    assert without_dates(common) == without_dates(usual)
    assert (
        len({job.due_date for job in common.jobs}) == 1 < len({job.due_date for job in usual.jobs})
    )
    same = generate(40, rules=rules, tardiness_factor=0, due_date_range=1)
    assert (same, same.name) == (usual, usual.name)


@pytest.mark.parametrize("option", [{"tardiness_factor": 1.5}, {"due_date_range": -0.1}])
def test_shares_out_of_range_are_refused(option):
    with pytest.raises(InputError, match="must be from 0 to"):
        generate(5, **option)


@pytest.mark.parametrize("rules", [None, *KINDS])
def test_any_kind_takes_a_number_of_machines_and_its_due_dates_come_sooner(rules):
    few, many = (generate(120, rules=rules, machines=count) for count in (2, 8))
    assert (len(few.machines), len(many.machines)) == (2, 8)
    assert many.name.endswith("-1-m8")
    assert 2 * sum(job.due_date for job in many.jobs) < sum(job.due_date for job in few.jobs)


def test_each_mould_fits_two_presses_and_is_a_tenth_slower_on_one():
    fitting = {}
    for job in generate(100, rules="presses").jobs:
        own, other = sorted(job.machines, key=job.machines.get)
        assert job.machines[other] == job.machines[own] * 11 // 10
        assert fitting.setdefault(job.family.split("-")[0], (own, other)) == (own, other)
    assert {own for own, _ in fitting.values()} == {"Press 1", "Press 2", "Press 3"}


@pytest.mark.parametrize("machines", [0, 2.5, "3", 10**6])
def test_a_number_of_machines_out_of_range_is_refused(machines):
    with pytest.raises(InputError, match="machines must be"):
        generate(5, machines=machines)
