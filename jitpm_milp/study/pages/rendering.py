"""Pages that need nothing else: their style and pictures are inside them."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jitpm_milp.report.figures import rendered

if TYPE_CHECKING:
    from matplotlib.axes import Axes


TEMPLATES = Path(__file__).with_name("templates")


class Picture(NamedTuple):
    """An image for a page. `address` is a data URL."""

    caption: str
    address: str


def picture(caption: str, draw: Callable[["Axes"], None], size: tuple[float, float]) -> Picture:
    """What `draw` makes, as an SVG image inside its own address."""

    def gridded(axes: "Axes") -> None:
        axes.grid(color="#e9edf2")
        draw(axes)

    data = base64.b64encode(rendered(gridded, size, "svg")[1]).decode()
    return Picture(caption, f"data:image/svg+xml;base64,{data}")
