"""What is measured of each front."""

from typing import NamedTuple

from jitpm_milp.study.runs.records import Pairs
from metaheur.indicators import Points, indicators
from metaheur.metrics import metrics


class Measure(NamedTuple):
    title: str
    maximise: bool


CRITERIA = {
    "mid": Measure("MID", False),
    "spread": Measure("Max Spread", True),
    "sns": Measure("SNS", True),
    "nps": Measure("NPS", True),
    "ras": Measure("RAS", False),
    "spacing": Measure("Spacing", False),
}
"""The paper's six, which TOPSIS weighs."""

DISTANCES = {
    "hypervolume_ratio": Measure("Hypervolume ratio", True),
    "share_found": Measure("Share found", True),
    "igd_plus": Measure("IGD+", False),
    "epsilon": Measure("Epsilon", False),
}
"""Against the reference."""

MEASURES = CRITERIA | {"mocv": Measure("MOCV", False)} | DISTANCES


def measure(points: Pairs, reference: Points) -> dict[str, float | None]:
    """The `MEASURES` of a front. An empty one has no hypervolume and holds no reference point."""
    if not points:
        return {"hypervolume_ratio": 0, "share_found": 0, "nps": 0}
    near = indicators(points, reference)
    return metrics(points)._asdict() | {name: getattr(near, name) for name in DISTANCES}
