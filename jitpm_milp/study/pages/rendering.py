"""Pages that need nothing else: their style and pictures are inside them."""

import base64
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jitpm_milp.report.figures import GRID, picture_bytes

TEMPLATES = Path(__file__).with_name("templates")
"""The folder of the pages' Jinja templates."""

Picture = tuple[str, str]
"""A caption, and an image as a data URL."""


def gridded_axes(width: float, height: float) -> Axes:
    """The axes of a new figure of so many inches."""
    axes = Figure((width, height), layout="constrained").subplots()
    axes.grid(color=GRID)
    return axes


def picture(caption: str, axes: Axes) -> Picture:
    """What is drawn on `axes`, as an SVG image inside its own address."""
    data = base64.b64encode(picture_bytes(axes.figure, "svg")).decode()
    return caption, f"data:image/svg+xml;base64,{data}"
