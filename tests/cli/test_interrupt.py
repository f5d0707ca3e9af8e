"""Ctrl-C at the moments when Python would show a traceback, or lose it."""

import subprocess
import sys

import pytest

_PROGRAM = """
import signal, sys, time

def interrupt():
    signal.raise_signal(signal.SIGINT)

class Finaliser:
    def __del__(self):
        interrupt()

def as_a_c_extension():
    try:
        interrupt()
    except KeyboardInterrupt:
        pass
    else:
        return
    raise ImportError("initialization failed")

class Finder:
    def find_spec(self, name, *_):
        if name == "typer":
            {on_import}

class Output:
    def write(self, text):
        if text:
            {on_output}
            time.sleep(30)

    def flush(self):
        pass

sys.meta_path.insert(0, Finder())
sys.stdout, sys.argv[1:] = Output(), ["--version"]
from jitpm_milp.cli.entry import main
main()
"""


@pytest.mark.parametrize(
    ("on_import", "on_output"),
    [("interrupt()", "pass"), ("as_a_c_extension()", "pass"), ("pass", "Finaliser()")],
)
def test_ctrl_c_ends_the_command_quietly(on_import, on_output):
    code = _PROGRAM.format(on_import=on_import, on_output=on_output)
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=20)
    assert (run.returncode, run.stderr.replace("note: interrupted\n", "")) == (130, "")


def test_next_to_nothing_is_imported_before_the_handler_is_in_place():
    code = "import sys, jitpm.__main__; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"typer", "numpy", "jitpm_milp.cli.app", "jitpm_milp.problem"}.isdisjoint(modules)
