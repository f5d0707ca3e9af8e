import os
import subprocess
import sys

KERNEL = """
from metaheur.jit import kernel, on_compile
@kernel
def double(value):
    return 2 * value
with on_compile(lambda: print("compiling", end=" ")):
    print(double(21))
"""


def run(folder, **settings):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | settings
    command = [sys.executable, str(folder / "sample.py")]
    return subprocess.run(command, env=environment, capture_output=True, text=True).stdout.strip()


def test_a_kernel_compiles_once_and_again_when_a_neighbour_changes(tmp_path):
    (tmp_path / "sample.py").write_text(KERNEL)
    assert [run(tmp_path), run(tmp_path)] == ["compiling 42", "42"]
    (tmp_path / "neighbour.py").write_text("from metaheur.lean import lean")
    assert run(tmp_path) == "compiling 42"


def test_a_kernel_runs_where_no_folder_can_hold_a_cache(tmp_path):
    (tmp_path / "sample.py").write_text(KERNEL)
    # A file in each folder's place stops even a user whom permissions do not.
    (blocked := tmp_path / "__pycache__").touch()
    assert run(tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "compiling 42"
