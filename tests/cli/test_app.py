import re

import pytest

from jitpm_milp import __version__
from jitpm_milp.cli.app import app
from tests.command import jitpm, jitpm_process

COMMANDS = [command.name or command.callback.__name__ for command in app.registered_commands]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_commands_help_has_an_example(name):
    assert re.search(rf"Examples?:\n( +jitpm .*\n)* +jitpm {name}\b", jitpm(name, "--help").stdout)


def test_help_loads_no_heavy_library():
    run = jitpm_process("--help", python=["-X", "importtime"])
    assert "solve" in run.stdout
    assert not re.search(r"\| +(numpy|numba|pyomo|pandas|jinja2)$", run.stderr, re.MULTILINE)


def test_the_version_is_told():
    assert jitpm("--version").stdout == f"jitpm {__version__}\n"
