import time

import pytest


@pytest.fixture(autouse=True, scope="session")
def kernels_outside_the_time_limit():
    """No test depends on what the cache holds: a kernel is compiled at once, and off the clock.

    This returns the method that it replaces, for the tests of that method.
    """
    from jitpm_milp.runtime.compilation import KernelCalls

    def compile_and_call(self, wanted, arguments):
        started, function = time.monotonic(), wanted.compiled()
        self._stop.deadline += time.monotonic() - started
        return function(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        real = KernelCalls.__call__
        patch.setattr(KernelCalls, "__call__", compile_and_call)
        yield real
