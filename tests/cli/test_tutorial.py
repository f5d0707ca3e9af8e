import doctest
import re
import shlex
from pathlib import Path

from jitpm_milp import read_instance
from jitpm_milp.runtime.progress import COMPILING
from tests.command import jitpm

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def steady(text):
    """Without what may vary: times, and which of their two best schedules points 2 and 5 get."""
    text = re.sub(r"(?m)^( +[25] +\d+ +\S+ +yes .*:00)  .*", r"\1", text)
    return re.sub(r"\(\d+\.\d+ s\)", "(s)", text).replace(f"note: {COMPILING}\n", "")


def test_the_tutorials_commands_print_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    transcript = "".join(blocks("tutorial.md", "console")).replace("\\\n", "")
    for step in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        run = jitpm(*shlex.split(command)[1:])
        assert run.exit_code == 0, run.output
        same = doctest.OutputChecker().check_output
        assert same(steady(shown), steady(run.output), doctest.ELLIPSIS), run.output
    exec(*blocks("tutorial.md", "python"), {})
    made = {"both.html", "floor.csv", "floor.pdf", "floor.png"}
    assert made < {path.name for path in tmp_path.iterdir()}


def test_the_instance_in_the_reference_is_read(tmp_path):
    (tmp_path / "i.json").write_text(blocks("files.md", "json")[0])
    assert read_instance(tmp_path / "i.json").jobs[0].tardiness_weight == 3
