"""Interpreted kernels give what compiled ones give."""

import contextlib
import sys
from importlib import import_module

import numpy as np
import pytest

from jitpm_milp import generate, search, solve
from jitpm_milp.exact.warmup import warm_everything
from jitpm_milp.heuristic.parameters import ALGORITHMS
from metaheur.interpreter import STEPS_A_CHECK, interpret
from metaheur.jit import kernel
from tests.oracle import enumerated_front, pairs, tiny_instance
from tests.shop_oracle import random_plant, random_shop, shop_front


@contextlib.contextmanager
def interpreting():
    """Within the block every kernel is interpreted. Gives the names of those not yet called."""
    for algorithm in ALGORITHMS.values():
        import_module(algorithm.module)
    uncalled = set()

    def interpreted(compiled):
        def call(*arguments):
            uncalled.discard(compiled.__name__)
            return interpret(compiled, arguments, lambda: None)

        uncalled.add(compiled.__name__)
        return call

    with pytest.MonkeyPatch.context() as patch:
        for module in [m for n, m in sys.modules.items() if n.startswith(("jitpm_", "metaheur"))]:
            for name, value in list(vars(module).items()):
                if hasattr(value, "py_func"):
                    patch.setattr(module, name, interpreted(value))
        yield uncalled


def test_the_samples_call_every_kernel_and_each_can_be_interpreted():
    with interpreting() as uncalled:
        assert {"cool", "price_slots"} < uncalled
        warm_everything()
    assert not uncalled


@pytest.mark.parametrize(
    ("instance", "settings"),
    [
        (generate(9, "tight", 1), {"evaluations": 40}),
        (generate(7, "long", 2), {"evaluations": 40}),
        (random_shop(3, 5, ("shifts", "pause", "wait", "setups")), {"evaluations": 25}),
        (random_shop(4, 6, ("setups", "release")), {"evaluations": 25}),
        (random_plant(0, 9), {"evaluations": 25}),
        (generate(8, "loose", 3), {"evaluations": 60, "algorithm": "nsga2", "population": 10}),
        (generate(8, "tool", 4), {"evaluations": 60, "algorithm": "mopso", "population": 10}),
        (random_shop(5, 5, ("shifts",)), {"evaluations": 40, "algorithm": "nrga", "population": 8}),
    ],
)
def test_a_seeded_search_takes_the_same_course(instance, settings, monkeypatch):
    """The generator's last state depends on every random draw, and so on every decision."""
    from metaheur.anneal.state import SearchState

    states, begin = [], SearchState.__init__
    monkeypatch.setattr(SearchState, "__init__", lambda s, *a: begin(s, *a) or states.append(s))

    def course():
        result = search(instance, **settings)
        last = [(s.kernel_rng.tolist(), s.current.tolist()) for s in states[-1:]]
        return [point.schedule for point in result.points], result.method, last

    with interpreting():
        slow = course()
    assert slow[0] and slow == course()


@pytest.mark.parametrize("seed", range(5))
def test_an_interpreted_proof_is_the_compiled_one_and_the_true_front(seed):
    plain, shop = tiny_instance(seed, 5), random_shop(seed, 4)
    for instance, front in (plain, enumerated_front(plain)), (shop, shop_front(shop)):
        with interpreting():
            slow = solve(instance, workers=1)
        fast = solve(instance, workers=1)
        assert pairs(slow) == pairs(fast) == front
        assert slow.status == fast.status == ("complete" if front else "infeasible")


def test_narrow_integers_and_truth_values_add_up_as_in_machine_code():
    @kernel
    def sums(small, flags):
        return small[0] * small[1], flags[0] + flags[1], (small[0] > 0) - (small[1] < 0)

    arguments = np.array([100, 100], np.int8), np.array([True, True])
    assert interpret(sums, arguments, lambda: None) == sums(*arguments) == (10_000, 2, 1)


def test_a_call_that_is_given_up_or_cannot_be_interpreted_changes_nothing():
    @kernel
    def scramble(table, records, rounds):
        for step in range(rounds):
            table[step % 2][1] += 1
            records[0].value += step
            records[1] = records[0]
        table[0].fill(7)

    def give_up():
        raise KeyboardInterrupt

    table, records = np.arange(4).reshape(2, 2), np.array([(5,), (6,)], [("value", int)])
    for rounds, error in (STEPS_A_CHECK, KeyboardInterrupt), (3, AttributeError):
        with pytest.raises(error):
            interpret(scramble, (table, records, rounds), give_up)
        assert (table.tolist(), records.tolist()) == ([[0, 1], [2, 3]], [(5,), (6,)])
