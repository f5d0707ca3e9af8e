"""The solvers that tests run on. HiGHS and CBC come with the project; GLPK may be missing."""

import shutil

import pytest

needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")

SOLVERS = ["highs", "cbc", pytest.param("glpk", marks=needs_glpk)]
