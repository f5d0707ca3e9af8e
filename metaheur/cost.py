"""What a job costs: the one definition that all solvers and searches share."""

from typing import Any

from metaheur.lean import inlined


@inlined
def earliness_tardiness(lateness: Any, earliness_weight: Any, tardiness_weight: Any) -> Any:
    """alpha max(0, -L) + beta max(0, L), for the lateness L = end - due date.

    Kernels call it with numbers. Python may also call it with NumPy arrays, entry by entry.
    """
    return lateness * (tardiness_weight * (lateness > 0) - earliness_weight * (lateness <= 0))
