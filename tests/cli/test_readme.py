"""The README and the API page show what the product prints, and the manual leaves nothing out."""

import pkgutil
import re
import shlex

import typer

import jitpm_milp
from jitpm_milp.cli.app import app
from tests.cli.test_tutorial import DOCS, blocks
from tests.command import jitpm

ROOT = DOCS.parent
PAGES = (ROOT / "README.md", ROOT / "CONTRIBUTING.md", *DOCS.glob("*.md"))
MANUAL = "".join(page.read_text("utf-8") for page in PAGES)


def figures(table):
    return re.findall(r"^[ *]+(\d+) +(\d+) +(\d+) +yes", table, re.MULTILINE)


def test_the_readme_shows_points_of_the_example_front():
    shown = blocks("../README.md", "text")[0]
    printed = jitpm("solve", ROOT / "instances" / "example.json").stdout
    assert figures(shown) and set(figures(shown)) <= set(figures(printed))
    assert shown.splitlines()[0] == printed.splitlines()[0]


def test_the_api_page_runs_and_lists_every_public_name(capsys):
    exec("".join(blocks("api.md", "python")), {})
    assert capsys.readouterr().out == "".join(blocks("api.md", "text"))
    rows = re.findall(r"^\|.*\|(.*)\|.*\]\(.*\|$", (ROOT / "docs" / "api.md").read_text(), re.M)
    assert sorted(re.findall(r"`(\w+)`", "".join(rows))) == sorted(jitpm_milp.__all__)


def test_the_site_has_every_page():
    navigation = (DOCS / "conf.py").read_text()
    pages = {page.stem for page in DOCS.glob("*.md")} - {"index"}
    assert [page for page in pages if f'"{page}"' not in navigation] == []


def test_the_reference_has_every_public_name_and_none_that_is_gone():
    paths = re.findall(r"^\.\. auto\w+:: (\S+)$", (DOCS / "reference.md").read_text(), re.M)
    assert all(map(pkgutil.resolve_name, paths))
    public = [path.removeprefix("jitpm.") for path in paths if path.startswith("jitpm.")]
    assert sorted(public) == sorted(jitpm_milp.__all__)


def test_the_manual_names_every_flag():
    """A flag may stand as its keyword, as the parameters of the algorithms do."""
    group = typer.main.get_command(app)
    context = typer.Context(group)
    commands = [group.get_command(context, name) for name in group.list_commands(context)]
    parameters = [parameter for command in commands for parameter in command.params]
    names = {name for one in parameters for name in (*one.opts, *one.secondary_opts)}
    flags = {name for name in names if name.startswith("--")}
    named = set(re.findall(r"--[\w-]+", MANUAL))
    named |= {"--" + word.replace("_", "-") for word in re.findall(r"\| `(\w+)` \|", MANUAL)}
    assert "--time-limit" in flags
    assert flags - named == set()


def test_every_link_between_pages_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_command_in_the_docs_has_flags_that_exist():
    lines = re.findall(r"^(?:\$ )?jitpm (\w+ [^#>\n]*)", MANUAL.replace("\\\n", ""), re.MULTILINE)
    commands = [shlex.split(line) for line in lines if " -" in line]
    assert len(commands) > 20
    for words in commands:
        assert jitpm(*words, "--help").exit_code == 0, words
