"""Checks everything that a result claims against the true front."""

from fractions import Fraction

from tests.oracle import fraction, pairs


def hypervolume(front, corner):
    right, top = map(Fraction, corner)
    inside = [(makespan, cost) for makespan, cost in front if makespan < right and cost < top]
    ends = [*(makespan for makespan, _ in inside[1:]), right]
    return sum((end - m) * (top - c) for (m, c), end in zip(inside, ends, strict=False))


def assert_honest(result, front):
    if result.max_makespan is not None:
        front = [point for point in front if point[0] <= fraction(result.max_makespan)]
    found = pairs(result)
    assert found == sorted(found) and [c for _, c in found] == sorted({c for _, c in found})[::-1]
    if result.status in ("complete", "infeasible"):
        assert found == front and all(point.proven for point in result.points)
    for point, (makespan, cost) in zip(result.points, found, strict=True):
        assert not point.proven or (makespan, cost) in front
        if point.lower_bound is not None:
            assert fraction(point.lower_bound) <= min(c for m, c in front if m <= makespan)
    for makespan, cost in front if result.bounds else ():
        assert any(fraction(m) <= makespan and fraction(c) <= cost for m, c in result.bounds)
    if result.guaranteed_hypervolume_ratio is not None:
        share = hypervolume(found, result.corner) / hypervolume(front, result.corner)
        assert 0 < result.guaranteed_hypervolume_ratio <= share + 1e-12
