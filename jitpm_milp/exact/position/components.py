"""Which variables and constraints the model of an instance has: the paper's, or the shop's."""

from typing import NamedTuple

from jitpm_milp.exact.position.constraints import CONSTRAINTS, ConstraintTable
from jitpm_milp.exact.position.shop_constraints import SHOP_CONSTRAINTS
from jitpm_milp.problem.data.instance import Instance

_JOBS = ("jobs",)
_PLACES = ("jobs", "positions", "periods")
_RESULTS = {"completion": _JOBS, "tardiness": _JOBS, "earliness": _JOBS, "makespan": ()}


class Components(NamedTuple):
    """Variables by name and constraints by function, each with the names of its index sets.

    `times` are the variables that count time, and so change with its unit. `counts` are the others.
    """

    times: dict[str, tuple[str, ...]]
    counts: dict[str, tuple[str, ...]]
    constraints: ConstraintTable

    @property
    def index_sets(self) -> dict[str, tuple[str, ...]]:
        """The index sets of every variable and constraint, by its name."""
        rows = {rows.__name__: sets for rows, sets in self.constraints.items()}
        return self.times | self.counts | rows


_PAPER = Components(
    {"u": _PLACES, "overrun": _PLACES[:2], **_RESULTS},
    {"x": _PLACES, "is_late": _JOBS},
    CONSTRAINTS,
)
_SHOP = Components(
    {"u": _PLACES, "idle": _PLACES, **_RESULTS},
    {
        "x": _PLACES,
        "changeover": ("families", "families", "positions", "periods"),
        "in_stretch": ("jobs", "sides", "stretches"),
        **dict.fromkeys(("is_late", "held", "waits", "steps"), _JOBS),
    },
    SHOP_CONSTRAINTS,
)


def components_of(instance: Instance) -> Components:
    """The paper's components, unless the instance uses shop rules."""
    return _SHOP if instance.rules else _PAPER
