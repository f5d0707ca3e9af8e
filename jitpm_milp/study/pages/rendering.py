"""Pages that need nothing else: their style and pictures are inside them."""

import base64
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2

from jitpm_milp import report
from jitpm_milp.files.access import cause_of
from jitpm_milp.problem.errors import InputError
from jitpm_milp.report.figures import drawn
from jitpm_milp.report.wording import printable
from jitpm_milp.version import __version__

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    caption: str
    address: str


def picture(caption: str, draw: Callable[["Axes"], None], size: tuple[float, float]) -> Picture:
    """What `draw` makes, as an SVG image inside its own address."""

    def gridded(axes: "Axes") -> None:
        axes.grid(color="#e9edf2")
        draw(axes)

    try:
        with tempfile.TemporaryDirectory() as folder:
            drawn(gridded, size, path := Path(folder, "picture.svg"))
            data = base64.b64encode(path.read_bytes()).decode()
    except OSError as error:
        raise InputError(f"no picture can be drawn: {cause_of(error)}") from None
    return Picture(caption, f"data:image/svg+xml;base64,{data}")


def render(template: str, **values: Any) -> str:
    folders = [Path(__file__).with_name("templates"), Path(report.__file__).with_name("assets")]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["printable"] = printable
    return environment.get_template(template).render(version=__version__, **values)
