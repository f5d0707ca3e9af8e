"""`jitpm compile`."""

import time

from jitpm_milp.cli.flags import command
from jitpm_milp.cli.terminal import emit, notify


@command()
def compile() -> None:
    """Compile all solvers now, so that later runs start at once.

    The machine code goes to NUMBA_CACHE_DIR if that is set, and else beside the package or to the
    user's cache folder. It is for this kind of processor.

    \b
    Examples:
      jitpm compile
      NUMBA_CACHE_DIR=/opt/jitpm-cache jitpm compile
    """
    from jitpm_milp.exact.warmup import warm_everything
    from jitpm_milp.runtime.compilation import fill_cache

    started = time.monotonic()
    count = fill_cache(warm_everything, notify)
    emit(
        f"compiled {count} kernels in {time.monotonic() - started:.0f} s\n"
        if count
        else "all kernels are in the cache already\n"
    )
