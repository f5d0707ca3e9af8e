"""Running `jitpm` in a test."""

import subprocess
import sys

from typer.testing import CliRunner

from jitpm_milp.cli.app import app


def jitpm(*arguments):
    """In this process; gives `exit_code`, `stdout` and `stderr`."""
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def jitpm_process(*arguments, python=(), **options):
    """In a process of its own; `options` are those of `subprocess.run`."""
    command = [sys.executable, *python, "-m", "jitpm_milp", *map(str, arguments)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.run(command, text=True, timeout=300, **streams | options)
