"""Users' crossover and mutation, checked before compiled code sees what they return."""

from collections.abc import Callable
from typing import Any

import numpy as np

from jitpm_milp.problem.errors import InputError


def guarded(name: str, operator: Callable[..., Any]) -> Callable[..., Any]:
    """`operator`, refusing children that have the wrong shape or keys outside [0, 1]."""

    def run(parents: Any, *rest: Any) -> Any:
        shape = (2, *parents.shape) if name == "crossover" else parents.shape
        wanted = f"{'two arrays' if name == 'crossover' else 'an array'} of shape {parents.shape}"
        returned = operator(parents, *rest) if len(parents) else np.empty(shape)
        try:
            children = np.array(returned, np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError(f"{name} must return {wanted}") from None
        if children.shape != shape:
            raise InputError(f"{name} must return {wanted}, not shape {children.shape}")
        if not ((children >= 0) & (children <= 1)).all():
            raise InputError(f"{name} must return keys from 0 to 1")
        return children

    return run
