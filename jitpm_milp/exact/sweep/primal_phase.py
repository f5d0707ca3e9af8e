"""The primal phase of a run: schedules come first, and proofs get a small share of the time.

In a shop with many jobs in a period the bounds rise slowly, and one node can take minutes. A
planner gains far more from a cheaper schedule. So the search has the workers for as long as it
keeps finding better ones. Half of its time goes to the whole front, and half to the cheapest point.
"""

from jitpm_milp.problem.ticks import Ticks

_FIRST_PROOF_SECONDS = 3.0
"""Proofs get this much at the start. Narrow time windows are proven in it, up to some 40 jobs."""

_PROOF_SHARE = 0.1
"""After that, they get this much for each second of the search."""

_JOBS_SETTLED_IN_A_SECOND = 20
"""With set-ups, the time in which the search settles grows about as the cube of the jobs."""


class PrimalPhase:
    """Keeps account of the seconds that have been handed out, over all workers."""

    def __init__(self, ticks: Ticks) -> None:
        has_setups = any(map(any, ticks.setup_times))
        cube = (ticks.jobs / _JOBS_SETTLED_IN_A_SECOND) ** 3
        self._patience = cube if has_setups else min(cube, 1.0)
        self._without_gain = 0.0
        self._on_front = self._on_cheapest = self._on_proofs = 0.0

    @property
    def goes_on(self) -> bool:
        """Whether the search has gained lately. A later gain starts the phase again."""
        return self._without_gain < self._patience

    @property
    def proof_seconds(self) -> float:
        """How long the next proof may take; 0 if it is not their turn.

        A turn is at least half of all earlier ones, so that a long step is finished in the end.
        """
        earned = _FIRST_PROOF_SECONDS + _PROOF_SHARE * (self._on_front + self._on_cheapest)
        left = earned - self._on_proofs
        return left if left >= self._on_proofs / 2 or self._on_proofs < _FIRST_PROOF_SECONDS else 0

    @property
    def is_fronts_turn(self) -> bool:
        """Whether the whole front has had no more time than all other work."""
        return self._on_front <= self._on_cheapest + self._on_proofs

    def start_search(self, seconds: float, cheapest_only: bool) -> None:
        """Note that a search of so many `seconds` starts."""
        if cheapest_only:
            self._on_cheapest += seconds
        else:
            self._on_front += seconds

    def record_search(self, seconds: float, has_gained: bool) -> None:
        """Note that a search took `seconds`, and whether it improved a point that is wanted."""
        self._without_gain = 0.0 if has_gained else self._without_gain + seconds

    def record_proof(self, seconds: float) -> None:
        """Note that a proof took `seconds`."""
        self._on_proofs += seconds
