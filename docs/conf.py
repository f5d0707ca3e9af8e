"""The manual as a site: `sphinx-build -EWq -c docs . build/site`.

The pages are plain Markdown, so that they read well in the repository, and whatever only Sphinx
understands is kept here. The source folder is the repository's root: that takes in
CONTRIBUTING.md, and keeps `docs/search.md` apart from Sphinx's own `search.html`.
"""

import re
from functools import cached_property
from inspect import isroutine

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

from jitpm_milp import __version__

NAVIGATION = {
    "Start": ["install", "tutorial", "upgrading"],
    "Planning": ["files", "reports", "planning", "machines", "replanning", "rules", "infeasible"],
    "Methods": ["model", "exact", "certificates", "search", "check", "export", "custom"],
    "Experiments": ["generate", "benchmark", "study", "cluster"],
    "Python": ["api", "reference"],
    "Contributors": ["../CONTRIBUTING", "architecture", "network", "adding-an-algorithm"],
}
"""The pages in each section of the sidebar. A page that is missing here fails the build."""

INTERNAL_MEMBERS = re.compile(r"_.*|whole.*|working_time|.*_figure")
"""Members of public classes that only jitpm's own modules need."""

project = "jitpm"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

root_doc = "docs/index"
include_patterns = ["docs/*.md", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build"]  # so that they are not even walked

myst_heading_anchors = 3  # headings down to ### get the anchors that they have in the repository

autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"  # the annotations name aliases that are not public
napoleon_custom_sections = [("Attributes", "params_style")]  # allows several names on a line
napoleon_attr_annotations = False
napoleon_use_rtype = False
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"jitpm {release}"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser cannot fetch the summaries from disk


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    """Append the sidebar's sections to the first page."""
    if page == root_doc:
        for caption, pages in NAVIGATION.items():
            lines = ["", "```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""]
            source[0] += "\n".join(lines)


def mark_code(
    app: Sphinx, what: str, name: str, member: object, options: object, lines: list[str]
) -> None:
    """Docstrings put code in single backticks. Sphinx needs two, and a break before a letter."""
    lines[:] = [re.sub(r"`([^`]+)`", r"``\1``\\ ", line) for line in lines]


def is_left_out(app: Sphinx, what: str, name: str, member: object, *_: object) -> bool:
    """Of a class's members, show the methods and properties. Its docstring has the fields."""
    is_shown = isroutine(member) or isinstance(member, property | cached_property)
    return not is_shown or bool(INTERNAL_MEMBERS.fullmatch(name))


def write_entrance(app: Sphinx, error: Exception | None) -> None:
    """Lead from the site's `index.html` to the first page."""
    if error is None:
        forward = f'<meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
        (app.outdir / "index.html").write_text(forward)


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", add_navigation)
    app.connect("autodoc-process-docstring", mark_code)
    app.connect("autodoc-skip-member", is_left_out)
    app.connect("build-finished", write_entrance)
