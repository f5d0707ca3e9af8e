import random
import re
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pyomo.environ as pyo
import pytest

from jitpm_milp import Instance, Job, Machine, build_model, solve, write_instance
from jitpm_milp.exact.infeasibility import feasibility
from jitpm_milp.exact.infeasibility.explanation import explain
from jitpm_milp.exact.infeasibility.feasibility import SolverTest
from jitpm_milp.exact.infeasibility.overload import Overload, first_overload
from jitpm_milp.exact.infeasibility.relaxation import (
    EARLIER_START,
    LATER_START,
    FeasibilityProblem,
    starting_afresh,
    with_jobs,
)
from jitpm_milp.exact.infeasibility.wording import sentences
from jitpm_milp.problem.calendar.dates import Calendar
from jitpm_milp.problem.misfits.wording import misfit_notices
from tests.command import jitpm
from tests.shop_oracle import (
    RULES,
    machine_alone,
    random_machines,
    random_plant,
    random_shop,
    shop_front,
    stored_shops,
    unit_periods,
)

WEEK = Instance(
    [Job("A", 7, 20, deadline=32), Job("B", 6, 20, deadline=32), Job("C", 6, 20, deadline=30)],
    shifts=[(0, 8, 24)],
    jobs_may_pause=True,
    calendar=Calendar(datetime(2027, 3, 23, 6), "hours"),
)


def is_feasible(instance, limit=None):
    front = shop_front(instance)
    return bool(front) and (limit is None or front[0][0] <= limit)


def only(instance, ids):
    return replace(instance, jobs=[job for job in instance.jobs if job.id in ids])


def changed(instance, field, change):
    """`instance` with the `change` made to its own `field`, and to that of each machine."""

    def own(owner):
        return {} if (value := getattr(owner, field)) is None else {field: change(value)}

    machines = [replace(machine, **own(machine)) for machine in instance.machines]
    return replace(instance, machines=machines, **own(instance))


def machines_of(instance):
    return [machine_alone(instance, machine) for machine in instance.machines] or [instance]


def loosened(instance, limit, change, amount):
    """The instance and the limit on the makespan, with one rule loosened."""
    amount, jobs = int(amount), []
    for job in instance.jobs:
        if change.job in (None, job.id) and change.field == "deadline" and job.deadline is not None:
            job = replace(job, deadline=job.deadline + amount)
        elif change.job == job.id and change.field == LATER_START:
            job = replace(job, fixed_start=job.fixed_start + amount)
        elif change.job == job.id and change.field == EARLIER_START:
            job = replace(job, fixed_start=job.fixed_start - amount)
        elif change.job == job.id:
            job = replace(job, release_date=job.release_date - amount)
        jobs.append(job)
    if change.field == "max_jobs_per_period":
        return changed(instance, change.field, lambda most: most and most + amount), limit
    return replace(instance, jobs=jobs), limit + amount if change.field == "max_makespan" else limit


def assert_true_overload(instance, limit, overload):
    machines = machines_of(instance)
    units = [[t for period in unit_periods(own, 400) for t in period] for own in machines]
    worked = [t for number in overload.machines for t in units[number]]

    def latest_end(job, own):
        ends = [job.deadline, limit, own[-1] + 1]
        if job.fixed_start is not None:
            ends += [t + 1 for t in own if t >= job.fixed_start][job.processing_time - 1 :][:1]
        return min(t for t in ends if t is not None)

    outside = {
        job.id
        for number, own in enumerate(machines)
        for job in own.jobs
        if max(job.release_date, job.fixed_start or 0) < overload.start
        or number not in overload.machines
        or (
            latest_end(job, units[number]) > overload.end
            and job.fixed_start in (None, *units[number])
        )
    }
    inside = [job for job in instance.jobs if job.id not in outside]
    named = [instance.jobs[at] for at in overload.jobs]
    assert set(named) <= set(inside)
    assert overload.needed == sum(job.processing_time for job in named) > overload.available
    assert overload.available == sum(overload.start <= t < overload.end for t in worked)
    assert len(named) + len(overload.others) <= len(inside)
    assert overload.needed_by_all <= sum(job.processing_time for job in inside)


def assert_all_claims_hold(instance, limit, test):
    """Hold each statement of the explanation against the oracle, and return the explanation."""
    problem = FeasibilityProblem(instance, None if limit is None else Fraction(limit))
    found = explain(problem, test)
    for clash in found.clashes:
        assert not is_feasible(only(instance, clash.jobs), limit)
        if isinstance(clash.cause, Overload):
            assert_true_overload(instance, limit, clash.cause)
        elif clash.cause:
            assert not is_feasible(*clash.cause)
    for remedy in (*found.remedies, *(r for clash in found.clashes for r in clash.remedies)):
        is_monotone = remedy.change.field not in (EARLIER_START, LATER_START)
        for less in range(int(remedy.at_least) - 1 if is_monotone else 0, int(remedy.at_least)):
            assert not is_feasible(*loosened(instance, limit, remedy.change, less))
        assert not remedy.enough or is_feasible(
            *loosened(instance, limit, remedy.change, remedy.enough)
        )
    assert not found.pausing_helps or is_feasible(
        changed(instance, "jobs_may_pause", lambda _: True), limit
    )
    assert not found.left_out or is_feasible(
        only(instance, instance.index_of.keys() - set(found.left_out)), limit
    )
    undated = [
        replace(job, release_date=0, deadline=None, fixed_start=None) for job in instance.jobs
    ]
    assert not (found.dates_cannot_help and is_feasible(replace(instance, jobs=undated), limit))
    text = " ".join([*misfit_notices(instance), *sentences(problem, found)])
    if all(job.deadline is None for job in instance.jobs):
        assert not re.search("deadline|must end by", text)
    if not any(job.release_date for job in instance.jobs):
        assert "release" not in text
    for longest in re.findall(r"the longest has (\d+)", text):
        assert int(longest) in [max(map(len, unit_periods(m, 400))) for m in machines_of(instance)]
    assert text
    return found


def infeasible_shops(seeds):
    """Pairs of an instance and a limit on the makespan, or None, that have no schedule."""
    for seed in seeds:
        instance = random_shop(
            seed, 4, {"deadline", "setups", RULES[seed % 8]} if seed % 2 else None
        )
        if not (front := shop_front(instance)):
            yield instance, None if seed % 5 else 20
        elif seed % 10 == 0:
            yield instance, front[0][0] - 1 - seed % 3


def tight_plant(seed):
    """A `random_plant` that often has no schedule, for its fixed starts or its deadlines."""
    rng = random.Random(seed)
    instance = random_plant(seed, 4)
    jobs = list(instance.jobs)
    for at in rng.sample(range(len(jobs)), 2):
        start = jobs[at].release_date + rng.randint(0, 12)
        dates = {"fixed_start": start} if seed % 2 else {"deadline": start + 3}
        jobs[at] = replace(jobs[at], **dates)
    return replace(instance, jobs=jobs)


def assert_relaxations_end_no_later(instance, seed):
    if not (front := shop_front(instance)):
        return
    rng = random.Random(seed)
    problem = FeasibilityProblem(instance)
    places = range(len(instance.jobs))
    kept = rng.sample(places, rng.randint(1, len(places) - 1))
    separate = starting_afresh(problem)
    for relaxed in (separate, with_jobs(problem, kept), with_jobs(separate, kept)):
        assert is_feasible(relaxed.instance, front[0][0]), seed


def test_no_relaxation_loses_the_shortest_schedule_of_a_plant():
    for seed in range(60):
        assert_relaxations_end_no_later(random_plant(seed, 3), seed)


def test_every_claim_holds_under_carry_over_an_initial_state_and_fixed_starts():
    plants = [plant for plant in map(tight_plant, range(24)) if not shop_front(plant)]
    assert len(plants) > 10
    for instance in plants:
        assert assert_all_claims_hold(instance, None, SolverTest(600)).clashes


def tight_machines(seed):
    """A plant of `random_machines` and a limit on the makespan, or None, that have no schedule."""
    rng = random.Random(seed)
    plant = random_machines(seed, 5)
    if seed % 5 == 0 and (front := shop_front(plant)):
        return plant, front[0][0] - 1
    jobs = list(plant.jobs)
    for at in [*range(len(jobs))] * 3:
        if not shop_front(tight := replace(plant, jobs=jobs)):
            return tight, None
        start = jobs[at].release_date + rng.randint(0, 3)
        end = {"deadline": start + jobs[at].processing_time}
        jobs[at] = replace(jobs[at], **{"fixed_start": start} if rng.random() < 0.3 else end)
    return plant, shop_front(plant)[0][0] - 1


def test_no_relaxation_loses_the_shortest_schedule_on_several_machines():
    for seed in range(25):
        assert_relaxations_end_no_later(
            random_machines(seed, 3, {"setups", "carry", "initial", "shifts"}), seed
        )


def test_every_claim_holds_on_several_machines():
    found = [
        assert_all_claims_hold(*tight_machines(seed), SolverTest(600)) for seed in range(70, 85)
    ]
    assert len({type(clash.cause) for each in found for clash in each.clashes}) == 3


def test_an_overload_names_the_machines_to_which_its_jobs_are_bound():
    jobs = [Job(name, due_date=0, deadline=6, machines={"P1": 5, "P2": 6}) for name in "ABC"]
    result = solve(Instance(jobs, machines=[Machine("P1"), Machine("P2"), Machine("P3")]))
    assert result.notices[0] == (
        "warning: 'A', 'B' and 'C' need at least 15 before 6, and 'P1' and 'P2' together work "
        "for 12: they can use no other machine."
    )
    assert "the deadline of 'A' moves 4 later, to 10" in result.notices[1]


def test_a_conflict_names_each_machine_s_own_rules():
    jobs = [Job(name, 1, 0, deadline=4, machines=["P1", "P2"]) for name in "ABCD"]
    machines = [Machine("P1", max_jobs_per_period=2), Machine("P2"), Machine("P3")]
    assert solve(Instance(jobs, 5, 1, 1, machines=machines)).notices[0] == (
        "warning: 'A', 'B', 'C' and 'D' take 4 and fit in no order: 'A' must end by 4; "
        "'B' must end by 4; 'C' must end by 4; 'D' must end by 4; 'A', 'B', 'C' and 'D' can use "
        "only 'P1' and 'P2'; on 'P1', a period holds at most 2 jobs; no job may run across a "
        "break; on 'P2', a period holds at most 1 job."
    )


def test_fixed_starts_that_clash_are_called_fixed_starts():
    jobs = [Job("Cap", 2, 12, fixed_start=7), Job("Lid", 2, 12, fixed_start=8)]
    assert solve(Instance(jobs, shifts=[(6, 14, 24)])).notices == (
        "warning: 'Cap' and 'Lid' need 4 between 7 and 10, and the shifts hold 3: "
        "'Cap' has a fixed start of 7; 'Lid' has a fixed start of 8.",
        "warning: There is a schedule if the fixed start of 'Lid' moves 1 later, to 9; "
        "or if the fixed start of 'Cap' moves 1 earlier, to 6; "
        "or if the fixed start of 'Cap' moves 3 later, to 10. Less will not do.",
    )


def test_a_running_job_is_not_advised_to_move_and_a_frozen_one_to_be_set_free():
    running = Job("Cap", 5, 9, fixed_start=0, status="running", remaining_time=5)
    frozen = Job("Lid", 2, 9, fixed_start=4, status="frozen")
    assert solve(Instance([running, frozen])).notices == (
        "warning: 'Cap' and 'Lid' need 7 before 6, and the machine works for 6: "
        "'Cap' is running; 'Lid' is frozen at 4.",
        "warning: To let 'Lid' move, shorten --freeze.",
        "warning: There is a schedule if the frozen start of 'Lid' moves 1 later, to 5. "
        "Less will not do.",
    )
    assert solve(Instance([replace(running, deadline=3)])).notices[-2:] == (
        "warning: 'Cap' is running, and so ends at 5, after its deadline of 3.",
        "warning: There is a schedule if the deadline of 'Cap' moves 2 later, to 5. "
        "Less will not do.",
    )


CHANGEOVERS = {"setup_times": {"red": {"blue": 3}, "blue": {"red": 3}}, "shifts": [(0, 8, 10)]}


def test_carry_over_is_named_just_where_it_is_the_cause():
    def reason(start):
        jobs = [Job("A", 2, 0, family="red", fixed_start=start[0])]
        jobs += [Job("B", 2, 0, family="blue", fixed_start=start[1])]
        return solve(Instance(jobs, **CHANGEOVERS, setups_carry_over="always")).notices[0]

    assert "keeps its set-up from one period to the next" in reason((6, 11))
    assert "keeps its set-up" not in reason((11, 14))


def test_other_jobs_of_their_families_are_not_blamed_for_a_changeover_within_a_period():
    jobs = [Job("A", 2, 0, family="red", fixed_start=11)]
    jobs += [Job("B", 2, 0, family="blue", fixed_start=14)]
    jobs += [Job(family, 1, 0, family=family) for family in ("red", "blue")]
    result = solve(Instance(jobs, **CHANGEOVERS, setups_carry_over="always"))
    assert "'A' and 'B' take 4 and fit in no order" in result.notices[0]


def test_the_initial_family_is_named_just_where_it_is_the_cause():
    def reason(*families):
        jobs = [Job(f"J{n}", 2, 0, family=f, deadline=6) for n, f in enumerate(families)]
        return solve(Instance(jobs, **CHANGEOVERS, initial_family="red")).notices[0]

    assert "at the start, the machine is set up for 'red'" in reason("blue", "blue")
    assert "at the start" not in reason("blue", "red")


def test_every_claim_holds_on_the_stored_shops_without_a_schedule():
    shops = [instance for instance, front in stored_shops("tiny") if not front]
    assert len(shops) == 17
    for instance in shops:
        assert assert_all_claims_hold(instance, None, SolverTest(600)).clashes


def test_every_claim_holds_on_random_shops_also_if_tests_stay_undecided():
    rng = random.Random(0)
    for instance, limit in infeasible_shops(range(40)):
        test = SolverTest(600)
        assert_all_claims_hold(instance, limit, test)
        assert_all_claims_hold(
            instance,
            limit,
            lambda problem, test=test: test(problem) if rng.random() < 0.6 else "unknown",
        )


def test_an_overloaded_interval_is_found_whenever_there_is_one():
    for seed in range(100):
        instance = random_shop(seed, 6, {"release", "deadline", "shifts"})
        worked = [t for period in unit_periods(instance, 400) for t in period]
        windows = [
            (job.release_date, min(job.deadline or 400, worked[-1] + 1), job.processing_time)
            for job in instance.jobs
        ]
        overloaded = any(
            sum(p for r, d, p in windows if r >= a and d <= b) > sum(a <= t < b for t in worked)
            for a, _, _ in windows
            for _, b, _ in windows
        )
        assert (first_overload(instance, None) is not None) == overloaded, seed


def test_a_job_that_shortens_a_set_up_is_not_dropped_to_blame_others():
    """Alone, A and B miss their deadlines. Through C they do not, and the cause is D and E."""
    jobs = [Job("A", 1, 0, deadline=1, family="a"), Job("B", 1, 0, deadline=3, family="b")]
    jobs += [Job("C", 1, 0, family="c")]
    jobs += [Job(name, 2, 0, release_date=20, deadline=24, family="d") for name in "DE"]
    instance = Instance(jobs, setup_times={"a": {"b": 5}, "d": {"d": 1}, "c": {}})
    assert not is_feasible(only(instance, "AB"))
    found = assert_all_claims_hold(instance, None, SolverTest(600))
    assert [clash.jobs for clash in found.clashes] == [("D", "E")]


def test_the_reason_is_told_in_weekdays_and_hours():
    result = solve(WEEK)
    assert (result.status, result.notices[0]) == (
        "infeasible",
        "warning: 'A', 'B' and 'C' need 19 h before Wed 2027-03-24 14:00, "
        "and the shifts hold 16 h.",
    )
    assert "the deadline of 'A' moves 19 h later, to Thu 2027-03-25 09:00" in result.notices[1]


def test_a_limit_on_the_makespan_that_is_the_only_cause_is_named_with_the_least_makespan():
    instance = Instance([Job(name, 3, 0) for name in "abc"], 5, 1)
    assert solve(instance, max_makespan=12.5).notices[-1] == (
        "warning: Only the limit of 12.5 on the makespan is in the way: the least makespan is 15."
    )


def test_a_users_constraint_is_named_as_the_cause():
    model = build_model(Instance([Job("a", 3, 0)], 5, 1))
    model.soon = pyo.Constraint(expr=model.completion["a"] <= 2)
    assert "constraints that were added" in solve(model).notices[-1]


def test_ctrl_c_ends_the_explanation_and_keeps_the_proof(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(feasibility, "supervise", interrupt)
    result = solve(WEEK)
    assert (result.status, result.interrupted, len(result.notices)) == ("infeasible", True, 1)


@pytest.mark.parametrize(("seconds", "deadline"), [(0, float("inf")), (60, 0)])
def test_no_test_starts_once_the_time_is_used_up(seconds, deadline):
    assert SolverTest(seconds, deadline)(FeasibilityProblem(WEEK)) == "unknown"


def test_the_command_says_why_and_exits_with_1(tmp_path):
    write_instance(WEEK, tmp_path / "week.json")
    done = jitpm("solve", tmp_path / "week.json")
    assert done.exit_code == 1
    assert "proven that no schedule exists" in done.output
    assert "and the shifts hold 16 h" in done.output
