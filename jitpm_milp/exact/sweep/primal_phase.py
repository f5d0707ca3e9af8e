"""The primal phase of a run: schedules come first, and proofs get a small share of the time.

In a shop with many jobs in a period the bounds rise slowly, and one node can take minutes. A
planner gains far more from a cheaper schedule. So the search has the workers for as long as it
keeps finding better ones. One worker at most searches the whole front, for at most half of all the
time. The rest of the search goes to the cheapest point.
"""

from jitpm_milp.strategy import Strategy

_RESTART_CYCLE = 3
"""While searches for the least cost fail, one in so many goes on from the incumbent."""


class PrimalPhase:
    """Keeps account of the seconds that have been handed out, over all workers."""

    def __init__(self, strategy: Strategy) -> None:
        self._patience = strategy.primal_patience
        self._first_proofs = strategy.quick_seconds
        self._proof_share = strategy.proof_share
        self._stall_seconds = 0.0
        self._failures = 0
        self._on_front = self._on_cheapest = self._on_proofs = 0.0

    @property
    def is_active(self) -> bool:
        """Whether the search has improved lately. A later improvement starts the phase again."""
        return self._stall_seconds < self._patience

    @property
    def proof_seconds(self) -> float:
        """How long the next proof may take; 0 if it is not their turn.

        After the first allowance, it is at least half of the time that proofs have had so far, so
        that a long node is finished in the end.
        """
        earned = self._first_proofs + self._proof_share * (self._on_front + self._on_cheapest)
        left = earned - self._on_proofs
        return left if left >= self._on_proofs / 2 or self._on_proofs < self._first_proofs else 0

    @property
    def is_fronts_turn(self) -> bool:
        """Whether the whole front has had no more time than its cheap end and the first proofs."""
        return self._on_front <= self._on_cheapest + min(self._on_proofs, self._first_proofs)

    @property
    def is_restart_due(self) -> bool:
        """Whether the next search for the least cost should start afresh, not from the incumbent.

        Once one has failed, two in three do, since the incumbent may lie in a deep local optimum.
        """
        return self._failures % _RESTART_CYCLE != 0

    def record_cheapest(self, has_improved: bool) -> None:
        """Note whether a search for the least cost has lowered it."""
        self._failures = 0 if has_improved else self._failures + 1

    def start_search(self, seconds: float, cheapest_only: bool) -> None:
        """Note that a search of so many `seconds` starts."""
        if cheapest_only:
            self._on_cheapest += seconds
        else:
            self._on_front += seconds

    def record_search(self, seconds: float, has_improved: bool) -> None:
        """Note that a search took `seconds`, and whether it improved a point that is wanted."""
        self._stall_seconds = 0.0 if has_improved else self._stall_seconds + seconds

    def record_proof(self, seconds: float) -> None:
        """Note that a proof took `seconds`."""
        self._on_proofs += seconds
