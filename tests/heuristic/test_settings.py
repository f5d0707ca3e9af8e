import numpy as np
import pytest

from jitpm_milp import InputError, generate, search
from jitpm_milp.heuristic.parameters import DEFAULTS

INSTANCE = generate(25)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"algorithm": "nsga3"}, "one of anneal, nsga2, nrga, mopso, not 'nsga3'"),
        ({"algorithm": "nrga", "decoder": "first-fit"}, "split or next-fit, not 'first-fit'"),
        ({"decoder": "next-fit"}, "next-fit is for nsga2, nrga and mopso"),
        ({"population": 10}, "anneal has no parameter 'population'; it belongs to nsga2"),
        ({"algorithm": "nsga2", "c1": 1}, "it belongs to mopso"),
        ({"algorithm": "nsga2", "populaton": 9}, "did you mean 'population'"),
        ({"algorithm": "nsga2", "population": 1}, "population must be a whole number from 2 to"),
        ({"algorithm": "mopso", "grid": 2.5}, "grid must be a whole number"),
        ({"algorithm": "nsga2", "crossover_share": 75}, "must be from 0 to 1, not 75"),
        ({"algorithm": "nrga", "crossover_share": 0, "mutation_share": 0}, "no child"),
        ({"algorithm": "mopso", "inertia": float("nan")}, "inertia must be a finite number"),
        ({"algorithm": "mopso", "c2": "2"}, "c2 must be a number"),
        ({"algorithm": "mopso", "mutation": print}, "only nsga2 and nrga take a mutation"),
        ({"algorithm": "nsga2", "mutation": 0.2}, "its share is mutation_share"),
        ({"parameters": 3}, "a mapping or a path"),
        ({"seed": -1}, "seed must be a whole number from 0"),
        ({"evaluations": 0}, "evaluations must be a whole number from 1"),
        ({"time_limit": 0}, "above 0 seconds"),
    ],
)
def test_a_bad_setting_is_refused_with_its_reason(settings, message):
    with pytest.raises(InputError, match=message):
        search(INSTANCE, **settings)


@pytest.mark.parametrize(
    ("algorithm", "name"),
    [(algorithm, name) for algorithm in DEFAULTS for name in DEFAULTS[algorithm]],
)
def test_every_parameter_changes_the_run_and_is_recorded(algorithm, name):
    base = {"population": 20, "iterations": 20}
    value = 0.05 if name.endswith(("share", "rate", "inertia", "c1", "c2")) else 2
    usual = search(INSTANCE, algorithm=algorithm, parameters=base)
    changed = search(INSTANCE, algorithm=algorithm, parameters=base, **{name: value})
    assert changed.points != usual.points
    assert changed.method["parameters"][name] == value


def test_users_operators_breed_all_the_children():
    def exchange(mothers, fathers, rng):
        return fathers, mothers

    def copy(parents, rng):
        return parents

    first = search(INSTANCE, algorithm="nsga2", population=50, evaluations=50)
    cloned = search(
        INSTANCE, algorithm="nsga2", population=50, iterations=9, crossover=exchange, mutation=copy
    )
    assert cloned.points == first.points
    assert cloned.method["mutation"].endswith("copy")


@pytest.mark.parametrize(
    ("operator", "message"),
    [
        ({"mutation": lambda parents, rng: parents + 1}, "keys from 0 to 1"),
        ({"mutation": lambda parents, rng: parents * np.nan}, "keys from 0 to 1"),
        ({"mutation": lambda parents, rng: parents[:, 1:]}, "an array of shape"),
        ({"crossover": lambda mothers, fathers, rng: mothers}, "two arrays of shape"),
        ({"crossover": lambda mothers, fathers, rng: "children"}, "two arrays of shape"),
    ],
)
def test_what_an_operator_returns_is_checked(operator, message):
    with pytest.raises(InputError, match=message):
        search(INSTANCE, algorithm="nsga2", **operator)
