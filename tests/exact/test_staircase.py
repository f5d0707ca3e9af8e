import math
import random
from fractions import Fraction

from jitpm_milp import Instance, Job
from jitpm_milp.exact.staircase import Gap, Staircase, hidden_area
from jitpm_milp.exact.sweep.guarantee import guarantee_of
from jitpm_milp.problem.scaling.ticks import Ticks


def test_a_staircase_behaves_like_a_list_of_levels():
    for seed in range(50):
        rng, staircase, levels = random.Random(seed), Staircase(5), [5] * 20
        for _ in range(15):
            first, last, level = rng.randrange(20), rng.randrange(20), rng.randrange(10)
            change, choose = rng.choice([(staircase.raise_to, max), (staircase.lower_to, min)])
            change(first, last, level)
            levels[first : last + 1] = [choose(old, level) for old in levels[first : last + 1]]
            pieces = list(staircase.pieces(0, 19))
            assert [level for a, b, level in pieces for _ in range(a, b + 1)] == levels
            assert len(pieces) == 1 + sum(levels[i] != levels[i + 1] for i in range(19))


def test_gaps_and_the_area_they_hide():
    upper, lower = Staircase.under([(2, 9), (6, 4)]), Staircase(math.inf)
    lower.lower_to(3, 4, 3)
    assert lower.gaps(upper, 0, 20) == [Gap(3, 4, 3, 9)]
    assert hidden_area([Gap(3, 4, 3, 9)], upper, 7, 8) == 3 * (8 - 3) + 2 * (4 - 3)


def test_the_guarantee_divides_by_the_staircase_at_a_common_corner():
    ticks = Ticks.of(Instance([Job("a", 1, 1)], 2, 1))
    ratio, corner = guarantee_of([(10, 20), (20, 10)], [(10, 15), (15, 10)], ticks)
    assert corner == (21, 21)
    assert 0 <= Fraction(10 * 1 + 1 * 11, 5 * 6 + 6 * 11) - Fraction(ratio) < 1e-9
    assert guarantee_of([(10, 0)], [(10, 0)], ticks) == (1, (11, 0.1))
