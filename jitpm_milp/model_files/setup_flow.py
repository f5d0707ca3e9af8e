"""The rows of the pattern file that carry a set-up from one period to the next.

One unit flows through each run of linked periods, on nodes (period, set-up). A pattern takes it
from its entry in its own period to its exit in the next, and an empty period hands it on as it is.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from jitpm_milp.exact.solvers.program import Program
from jitpm_milp.model_files.named_program import NamedModel
from jitpm_milp.model_files.shop_patterns import FilePattern, ShopPatterns

_NOTE = (
    "Set-ups carry over, so a set is here once for each set-up that it can begin with and leave "
    "behind. The row flow_fF_sS lets period S begin with set-up number F just if the periods "
    "before it leave that one, and empty_fF_sS is 1 if it then stays empty."
)
"""The paragraph of the opening comment."""


def with_setup_flow(
    model: NamedModel,
    patterns: ShopPatterns,
    columns: Sequence[FilePattern],
    periods: Sequence[str],
) -> NamedModel:
    """`model`, whose first variables are the `columns`, with the flow if any period is linked.

    `periods` has the name of each.
    """
    successors = patterns.successors
    on_path = sorted({*successors, *patterns.linked})
    if not (nodes := [(s, row) for s in on_path for row in patterns.entries(s)]):
        return model
    program = model.program
    first_empty = len(model.columns)
    arcs = [(at, each.period, each.entry, each.exit) for at, each in enumerate(columns)]
    for at, (s, row) in enumerate(nodes, first_empty):
        arcs.append((at, s, row, row if s in successors else None))
    places = {node: place for place, node in enumerate(nodes)}
    tails = [(1.0, places[s, entry], at) for at, s, entry, _ in arcs if entry is not None]
    heads = [(-1.0, places[successors[s], row], at) for at, s, _, row in arcs if row is not None]
    values, *coordinates = zip(*tails, *heads, strict=True)
    flow = sparse.csr_array((values, coordinates), shape=(len(nodes), first_empty + len(nodes)))
    widened = sparse.hstack([program.matrix, sparse.csr_array((len(model.rows), len(nodes)))])
    supply = [float(s not in patterns.linked) for s, _ in nodes]
    zeros = np.zeros(len(nodes))
    names = [f"f{row}_{periods[s]}" for s, row in nodes]
    linked = Program(
        objective=np.append(program.objective, zeros),
        lower=np.append(program.lower, zeros),
        upper=np.append(program.upper, zeros + 1),
        integer=np.append(program.integer, zeros.astype(bool)),
        matrix=sparse.csr_array(sparse.vstack([widened, flow])),
        row_lower=np.append(program.row_lower, supply),
        row_upper=np.append(program.row_upper, supply),
    )
    return NamedModel(
        linked,
        [*model.columns, *(f"empty_{name}" for name in names)],
        [*model.rows, *(f"flow_{name}" for name in names)],
        [*model.notes, _NOTE],
        model.legend,
    )
