"""What is measured of each front."""

from jitpm_milp.study.runs.store import Pairs
from metaheur.indicators import Points, indicators
from metaheur.metrics import metrics

CRITERIA = {
    "mid": "MID",
    "spread": "Max Spread",
    "sns": "SNS",
    "nps": "NPS",
    "ras": "RAS",
    "spacing": "Spacing",
}
"""The titles of the paper's six metrics, which TOPSIS weighs."""

PAPER_METRICS = CRITERIA | {"mocv": "MOCV"}
"""Those, and the response that the paper tunes by."""

DISTANCES = {
    "hypervolume_ratio": "Hypervolume ratio",
    "share_found": "Share found",
    "igd_plus": "IGD+",
    "epsilon": "Epsilon",
}
"""The titles of the measures against the reference."""

MEASURES = PAPER_METRICS | DISTANCES
"""All of them, in the order of the tables."""

MINIMISED = {"mid", "ras", "spacing", "mocv", "igd_plus", "epsilon"}
"""The measures for which low is better. For any other figure, high is."""


def measure(points: Pairs, reference: Points) -> dict[str, float | None]:
    """The `MEASURES` of a front. An empty one has no hypervolume and holds no reference point."""
    if not points:
        return {"hypervolume_ratio": 0, "share_found": 0, "nps": 0}
    near = indicators(points, reference)
    return metrics(points)._asdict() | {name: getattr(near, name) for name in DISTANCES}
