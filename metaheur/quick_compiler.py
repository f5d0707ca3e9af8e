"""Spares numba the work that it would waste on the helpers of kernels. It halves a first run.

Importing it registers a data model with numba, which acts on our own named tuples alone.
Like `kernel_cache`, this leans on private parts of numba. `tests/metaheur/test_jit.py` fails if
they change.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler
from numba.extending import models, register_model


class HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    """The compiler of a function that only kernels call. It stops at LLVM's intermediate code.

    numba would optimise each such function and make its machine code, and do so again within each
    of its callers. Only the copy in the kernel ever runs.
    """

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedLibrary(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _LinkedLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is linked into other code, and has no address of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._codegen = SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


@register_model(numba.types.NamedTuple)
class _WholeTuple(models.TupleModel):  # type: ignore[misc]
    """Passes our named tuples to a compiled function as one value, and leaves others as they are.

    numba passes every word of every array in them as an argument of its own, which makes hundreds
    for each call.
    """

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind)
        if kind.instance_class.__module__.startswith(("jitpm_milp.", "metaheur.")):
            self.get_argument_type = self.get_value_type
            self.as_argument = self.from_argument = lambda _, value: value
