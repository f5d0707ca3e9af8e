"""PuLP's reading of an MPS file. This runs in a process of its own, so that it can be ended."""

from pathlib import Path

import pulp


def rewrite_with_pulp(source: Path, target: Path) -> None:
    """Write what PuLP understood of `source`, as PuLP does to hand a model to CBC."""
    _, problem = pulp.LpProblem.fromMPS(str(source))
    problem.writeMPS(str(target))
