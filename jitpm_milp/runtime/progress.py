"""How a run tells its caller what it is doing; the library itself prints nothing."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """The state of a run: one line for people, and the share done (0 to 1) where known."""

    text: str
    share: float | None = None


OnProgress = Callable[[Progress], None]
Notify = Callable[[str], None]

COMPILING = (
    "Compiling the solver, which is slow until that is done. Later runs reuse it, and "
    "'jitpm compile' does it in advance."
)
COMPILING_EACH_TIME = (
    "Compiling the solver, which is slow until that is done. No cache folder can be written, so "
    "every run does this; set NUMBA_CACHE_DIR to a folder of yours."
)
"""The notices of a run that has to compile, with and without a cache."""
