"""What a front says of itself that a known schedule shows to be false."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.verdicts.claims import ClaimedFront
from jitpm_milp.verdicts.classification import Classification
from jitpm_milp.verdicts.figures import Precision, pair, shown
from jitpm_milp.verdicts.proofs import Pair, ProvenBounds, stated_bounds
from jitpm_milp.verdicts.reference import ParetoSet


def false_claims(
    instance: Instance,
    front: ClaimedFront,
    classes: Sequence[Classification],
    known: ParetoSet,
    missed: Sequence[Pair],
) -> Iterator[str]:
    """A sentence for each false kind of claim: `proven`, `complete`, `infeasible`, and bounds.

    `known` holds figures that are reached, and `missed` those of the reference that `front` lacks.
    """
    if front.custom:  # its claims are for constraints that are not known here
        return
    judged = list(zip(front.claims, classes, strict=True))
    if false := sum(claim.proven and result.verdict == "dominated" for claim, result in judged):
        yield f"points that it calls proven are dominated ({false:,} of them)"
    cap = front.max_makespan
    within = [point for point in missed if cap is None or point[0] <= Fraction(cap)]
    if front.status == "complete" and within:
        yield "it calls itself complete, and misses points of the reference"
    if front.status == "infeasible" and (within or any(result.counts_as for result in classes)):
        yield "it says that no schedule is possible, which is false: " + (
            f"the reference has {pair(*within[0])}" if within else "it lists points itself"
        )
    units = TickUnits.of(instance)
    printed = Precision((claim.lower_bound for claim in front.claims), units.cost_unit)
    for claim, result in judged:
        if (bound := claim.lower_bound) is not None and result.counts_as:
            # Only what stays false however the bound was rounded is called so.
            least = Fraction(bound) - printed.margin(bound)
            better = known.dominating(result.counts_as[0], least)
            if better and better[1] < least:
                yield f"its lower bound {shown(bound)} is false, as {pair(*better)} is reached"
                break
    steps = ProvenBounds(units, stated_bounds(replace(front, claims=(), status=None), (), units))
    if witness := next((point for point in known.points if steps.rules_out(*point)), None):
        yield f"its bounds are false, as they rule out {pair(*witness)}, which is reached"
