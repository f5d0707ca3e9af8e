"""Filling the HTML templates of all reports. Every value is escaped."""

from pathlib import Path
from typing import Any

from jitpm_milp.report.wording import printable
from jitpm_milp.version import __version__

ASSETS = Path(__file__).with_name("assets")
"""The folder of the result's page, and of the style that all pages share."""


def render(template: Path, **values: Any) -> str:
    """The text of the Jinja `template`, which may include its neighbours and the `ASSETS`."""
    import jinja2

    loader = jinja2.FileSystemLoader([template.parent, ASSETS])
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["printable"] = printable
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(template.name).render(version=__version__, **values)
