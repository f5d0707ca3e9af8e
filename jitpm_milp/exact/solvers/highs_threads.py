"""Keeps our use of HiGHS from fixing the number of threads for a caller's own.

HiGHS sets up one task scheduler for each thread that calls it, with the `threads` of the first run
there, and fails every later run in that thread that asks for another number. Our solving happens in
threads of our own. What has to run in the caller's thread goes inside `own_highs_scheduler`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import highspy


@contextmanager
def own_highs_scheduler() -> Iterator[None]:
    """Drop this thread's scheduler before and after the block. HiGHS makes a new one on demand."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)
