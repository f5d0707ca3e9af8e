import json
import os
import re
from dataclasses import replace

import pytest
import typer

from jitpm_milp import InputError, read_result
from jitpm_milp.cli.output import Output
from jitpm_milp.cli.source import Source
from jitpm_milp.files.bundled import instances_folder
from tests.command import jitpm, jitpm_process
from tests.report.samples import dated_result

EXAMPLE = instances_folder() / "example.json"


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr("jitpm_milp.exact.solve.solve", lambda *_, **__: pytest.fail("solved"))


def test_out_writes_five_files_without_loading_pandas_or_matplotlib(tmp_path):
    run = jitpm_process("solve", EXAMPLE, "--json", "--out", tmp_path, python=["-X", "importtime"])
    assert json.loads(run.stdout) == json.loads((tmp_path / "result.json").read_text())
    assert {"front.csv", "schedules.csv", "report.html", "plan.xlsx"} < {
        p.name for p in tmp_path.iterdir()
    }
    assert "jinja2" in run.stderr
    assert not re.search(r"\| +(pandas|matplotlib)$", run.stderr, re.MULTILINE)


def test_a_folder_that_cannot_be_written_is_found_before_solving(tmp_path, no_solving):
    (tmp_path / "file").touch()
    run = jitpm("solve", EXAMPLE, "--out", tmp_path / "file" / "plan")
    assert (run.exit_code, "cannot be written" in run.stderr) == (2, True)


def test_the_input_is_never_overwritten(tmp_path, no_solving):
    (tmp_path / "result.json").write_bytes(EXAMPLE.read_bytes())
    run = jitpm("solve", tmp_path / "result.json", "--out", tmp_path)
    assert (run.exit_code, "overwrite the input" in run.stderr) == (2, True)


def test_a_result_that_cannot_be_saved_is_printed_and_kept_elsewhere(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    output = Output(Source(EXAMPLE), tmp_path / "plan", as_json=False)
    (tmp_path / "plan" / "result.json").mkdir()
    with pytest.raises(InputError, match="was saved as"):
        output.deliver(dated_result())
    assert "3 points" in capsys.readouterr().out
    assert read_result(next(tmp_path.glob("jitpm-result-*"))) == dated_result()


def test_a_closed_pipe_is_a_clear_fault_before_solving():
    reading, writing = os.pipe()
    os.close(reading)
    run = jitpm_process("solve", EXAMPLE, stdout=writing)
    os.close(writing)
    assert run.returncode == 2
    assert run.stderr == "error: standard output cannot be written: the pipe was closed\n"


def test_an_interrupted_result_is_given_with_status_130(tmp_path, capsys):
    with pytest.raises(typer.Exit) as exit:
        Output(Source(EXAMPLE), tmp_path, True).deliver(replace(dated_result(), interrupted=True))
    assert exit.value.exit_code == 130
    assert len(json.loads(capsys.readouterr().out)["points"]) == 3
