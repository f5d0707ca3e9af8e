"""`--out` loses nothing. What Windows does differently is simulated."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

from jitpm_milp import InputError, read_result, write_folder
from jitpm_milp.files.atomic import ensure_writable
from jitpm_milp.files.bundled import instances_folder
from jitpm_milp.report.folder import FILE_NAMES
from tests.command import jitpm
from tests.report.samples import dated_result, ladder


def contents(folder):
    return {str(p.relative_to(folder)): p.is_dir() or p.read_bytes() for p in folder.rglob("*")}


def hold_open(monkeypatch, held):
    """As Excel on Windows: the file can be read, but neither written nor replaced."""
    usual_open, usual_replace = Path.open, Path.replace

    def opening(path, mode="r", *more, **options):
        if path == held and mode not in ("r", "rb"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual_open(path, mode, *more, **options)

    def replacing(path, target):
        if held in (path, target):
            raise PermissionError(errno.EACCES, "Access is denied")
        return usual_replace(path, target)

    monkeypatch.setattr(Path, "open", opening)
    monkeypatch.setattr(Path, "replace", replacing)


def test_another_instances_results_are_moved_aside_with_a_notice(tmp_path):
    notices = []
    write_folder(dated_result(), tmp_path, notify=notices.append)
    first = contents(tmp_path)
    for ids in ("AB", "ABC"):
        write_folder(ladder(ids, 2), tmp_path, notify=notices.append)
    assert contents(tmp_path / "earlier-1") == first
    assert read_result(tmp_path / "earlier-2" / "result.json") == ladder("AB", 2)
    assert read_result(tmp_path / "result.json") == ladder("ABC", 2)
    assert len(notices) == 2
    assert "another instance" in notices[0] and notices[0].endswith("earlier-1")


def test_the_same_instances_results_are_replaced_unless_the_workbook_was_edited(tmp_path):
    for points in (3, 1):
        write_folder(replace(dated_result(), points=dated_result().points[:points]), tmp_path)
    assert contents(tmp_path).keys() == set(FILE_NAMES)
    (tmp_path / "plan.xlsx").write_bytes(b"edited")
    os.utime(tmp_path / "plan.xlsx", (0, (tmp_path / "result.json").stat().st_mtime + 600))
    write_folder(dated_result(), tmp_path)
    assert (tmp_path / "earlier-1" / "plan.xlsx").read_bytes() == b"edited"


@pytest.mark.parametrize("name", ["plan.xlsx", "result.json"])
def test_a_users_own_file_of_the_same_name_is_kept(tmp_path, name):
    (tmp_path / name).write_text("[1]")
    write_folder(dated_result(), tmp_path)
    assert contents(tmp_path / "earlier-1") == {name: b"[1]"}


@pytest.mark.parametrize("name", ["front.csv", "plan.xlsx"])
@pytest.mark.parametrize("new", [ladder("AB", 1), replace(dated_result(), points=())])
def test_a_file_opened_during_the_run_leaves_all_as_they_were(tmp_path, monkeypatch, name, new):
    write_folder(dated_result(), tmp_path)
    before = contents(tmp_path)
    hold_open(monkeypatch, tmp_path / name)
    with pytest.raises(InputError, match=f"{name}: .* such as Excel, close it"):
        write_folder(new, tmp_path)
    assert contents(tmp_path) == before


def test_a_file_that_is_open_is_found_before_the_run(tmp_path, monkeypatch):
    write_folder(dated_result(), tmp_path)
    hold_open(monkeypatch, tmp_path / "plan.xlsx")
    monkeypatch.setattr("jitpm_milp.exact.solve.solve", lambda *_, **__: pytest.fail("solved"))
    run = jitpm("solve", instances_folder() / "example.json", "--out", tmp_path)
    assert (run.exit_code, "such as Excel" in run.stderr) == (2, True)


def test_a_folder_that_denies_access_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="permission denied"):
        patch.setattr(Path, "open", denied)
        # On Windows, `tempfile` would go through here with name after name.
        patch.setattr(os, "open", lambda *_, **__: pytest.fail("tempfile is used"))
        ensure_writable(tmp_path)
    assert len(tries) == 1
