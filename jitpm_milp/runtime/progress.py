"""How a run tells its caller what it is doing; the library itself prints nothing."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """The state of a run: one line for people, and the share done (0 to 1) where known."""

    text: str
    share: float | None = None


OnProgress = Callable[[Progress], None]
Notify = Callable[[str], None]

COMPILING = "Compiling the solver. This happens once, and takes up to half a minute."
