"""The README and the API page show what the product prints."""

import re
import shlex

import jitpm_milp
from tests.cli.test_tutorial import DOCS, blocks
from tests.command import jitpm

ROOT = DOCS.parent


def figures(table):
    return re.findall(r"^[ *]+(\d+) +(\d+) +(\d+) +yes", table, re.MULTILINE)


def test_the_readme_shows_points_of_the_example_front():
    shown = blocks("../README.md", "text")[0]
    printed = jitpm("solve", ROOT / "instances" / "example.json").stdout
    assert figures(shown) and set(figures(shown)) <= set(figures(printed))
    assert shown.splitlines()[0] == printed.splitlines()[0]


def test_the_api_page_runs_and_lists_every_public_name(capsys):
    exec(blocks("api.md", "python")[0], {})
    assert capsys.readouterr().out == blocks("api.md", "text")[0]
    rows = re.findall(r"^\|.*\|(.*)\|.*\]\(.*\|$", (ROOT / "docs" / "api.md").read_text(), re.M)
    assert sorted(re.findall(r"`(\w+)`", "".join(rows))) == sorted(jitpm_milp.__all__)


def test_the_site_has_every_page_and_every_public_name():
    pages = re.findall(r"(\w+\.md)$", (ROOT / "mkdocs.yml").read_text(), re.MULTILINE)
    assert sorted(pages) == sorted(page.name for page in DOCS.glob("*.md"))
    names = re.findall(r"^::: jitpm_milp\.(\w+)$", (DOCS / "reference.md").read_text(), re.M)
    assert sorted(names) == sorted(jitpm_milp.__all__)


def test_every_link_between_pages_leads_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_every_command_in_the_docs_has_flags_that_exist():
    pages = "".join(p.read_text() for p in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")))
    lines = re.findall(r"^(?:\$ )?jitpm (\w+ [^#>\n]*)", pages.replace("\\\n", ""), re.MULTILINE)
    commands = [shlex.split(line) for line in lines if " -" in line]
    assert len(commands) > 20
    for words in commands:
        assert jitpm(*words, "--help").exit_code == 0, words
