import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from jitpm_milp.study.comparison.measures import CRITERIA, MEASURES
from jitpm_milp.study.comparison.ranking import checked_weights, ranking
from jitpm_milp.study.comparison.significance import holm, signed_rank_p, significance
from jitpm_milp.study.comparison.summaries import blocks
from tests.metaheur.test_topsis import MATRIX


def runs_of(figures, block="instance"):
    """Every measure of a variant's run on a block has the same figure."""
    return pd.DataFrame(
        {"budget": "b", "entrant": variant, "instance": 0, "seed": 1, block: place}
        | dict.fromkeys(MEASURES, figure)
        for variant, row in figures.items()
        for place, figure in enumerate(row)
    )


def test_holm_steps_down_and_never_falls():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.9]).tolist() == [1, 1]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.integers(-4, 4), max_size=8))
def test_wilcoxon_equals_counting_every_sign_ties_and_zeros_included(differences):
    kept = [value for value in differences if value]
    sizes = sorted(map(abs, kept))
    ranks = [sizes.index(abs(value)) + (sizes.count(abs(value)) + 1) / 2 for value in kept]
    seen = abs(sum(map(math.copysign, ranks, kept)))
    sums = [abs(sum(signed)) for signed in itertools.product(*((r, -r) for r in ranks))]
    assert signed_rank_p(differences) == pytest.approx(np.mean([s >= seen for s in sums]))


@pytest.mark.parametrize("count", [20, 300])
def test_wilcoxon_agrees_with_scipy(count):
    differences = np.random.default_rng(1).normal(0.2, 1, count)
    assert signed_rank_p(differences) == pytest.approx(stats.wilcoxon(differences).pvalue)


@pytest.mark.parametrize("block", ["instance", "seed"])
def test_a_constant_order_gives_the_textbook_values(block):
    found = significance(runs_of({"a": [3] * 4, "b": [2] * 4, "c": [1] * 4}, block))
    friedman = found["friedman"].set_index("measure")
    assert list(friedman.loc["nps", "mean_rank"]) == [1, 2, 3]
    assert list(friedman.loc["mid", "mean_rank"]) == [3, 2, 1]
    assert friedman["statistic"].to_numpy() == pytest.approx(8)
    assert friedman["p"].to_numpy() == pytest.approx(math.exp(-4))
    pair = found["wilcoxon"].query("measure == 'nps'").iloc[0]
    assert list(pair[2:]) == ["a", "b", 4, 0, 0, 2 / 16, 3 * 2 / 16]


def test_equal_entrants_have_no_friedman_test_and_no_difference():
    found = significance(runs_of({name: [1, 2] for name in "abc"}))
    assert found["friedman"]["p"].isna().all()
    assert (found["wilcoxon"]["p_holm"] == 1).all()


def test_means_cover_the_same_instances_for_every_entrant():
    runs = runs_of({"a": [1, 1000], "b": [2, np.nan], "nowhere": [np.nan, np.nan]})
    assert blocks(runs, "spread").mean().to_dict() == {"a": 1, "b": 2}


def test_an_outsider_does_not_sway_the_ranking_within_a_decoder():
    summary = pd.DataFrame([*MATRIX, [1, 900, 90, 90, 1, 1]], columns=[*CRITERIA])
    summary = summary.assign(budget="b", entrant=[*"xyzo"], decoder=["split"] * 3 + [None], runs=1)
    firsts = ranking(summary, checked_weights(None)).query("rank == 1").set_index("group")
    assert firsts["entrant"].to_dict() == {"split": "z", "all": "o"}
    assert firsts["closeness"]["split"] == pytest.approx(0.572913, abs=1e-6)


def test_the_ranking_gives_the_worked_closeness_and_follows_its_weights():
    summary = pd.DataFrame(MATRIX, columns=[*CRITERIA])
    summary = summary.assign(budget="b", entrant=["x", "y", "z"], decoder="split", runs=1)
    equal = ranking(summary, checked_weights(None))
    assert list(equal["entrant"]) == ["z", "x", "y"]
    assert list(equal["closeness"]) == pytest.approx([0.572913, 0.461290, 0.427087], abs=1e-6)
    assert list(ranking(summary, checked_weights({"spacing": 50}))["entrant"]) == ["y", "x", "z"]


def test_rounding_errors_in_means_split_no_tie():
    tenths = {"a": [3, 2, 8, 4, 9, 7, 3], "b": [2, 3, 7, 2, 7, 6, 3]}
    noisy = {
        "a": [0.3, 0.2, 0.8, 0.4, 0.9, 0.7, 0.1 + 0.2],
        "b": [0.2, 0.3, 0.7, 0.2, 0.7, 0.6, 0.3],
    }
    exact, found = significance(runs_of(tenths)), significance(runs_of(noisy))
    for name in ("wilcoxon", "friedman"):
        pd.testing.assert_frame_equal(found[name], exact[name])
    pair = found["wilcoxon"].query("measure == 'nps'").iloc[0]
    # Four ranks of 2.5, one of them negative: 5 of the 64 choices of signs sum to 2.5 or less.
    assert list(pair[["wins", "ties", "losses", "p"]]) == [5, 1, 1, 2 * 5 / 64]
