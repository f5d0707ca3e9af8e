"""Pages that need nothing else: their style and pictures are inside them."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jitpm_milp.files.access import quoted
from jitpm_milp.problem.errors import InputError
from jitpm_milp.report.figures import GRID, picture_bytes
from jitpm_milp.study.runs.store import file_name

TEMPLATES = Path(__file__).with_name("templates")
"""The folder of the pages' Jinja templates."""

Picture = tuple[str, str]
"""A caption, and an image as a data URL."""


_LEGEND_COLUMNS = 2
_LEGEND_ROW_INCHES = 0.18
"""A legend under a picture of a column's width has two names side by side, in small type."""


def gridded_axes(width: float, height: float) -> Axes:
    """The axes of a new figure of so many inches."""
    axes = Figure((width, height), layout="constrained").subplots()
    axes.grid(color=GRID)
    return axes


class Gallery:
    """Makes the pictures of a page. With an `ending`, it also keeps each in `files`, by path."""

    def __init__(self, ending: str | None) -> None:
        if ending not in (None, "pdf", "svg", "png"):
            raise InputError(f"figures must be pdf, svg or png, not {quoted(ending)}")
        self._ending = ending
        self.files: dict[str, str | bytes] = {}

    def picture(
        self,
        name: tuple[str, ...],
        caption: str,
        axes: Axes,
        legend: Mapping[str, Any] | None = None,
        note: str = "",
    ) -> Picture:
        """What is drawn on `axes`, as an SVG image inside its own address.

        Its file is called by the parts of `name`. That alone gets the `legend`, which has an artist
        for each label, and the `note`, since the page has both beside its pictures.
        """
        figure: Any = axes.figure
        data = base64.b64encode(picture_bytes(figure, "svg")).decode()
        if self._ending:
            rows = -(-len(legend or ()) // _LEGEND_COLUMNS) + bool(note)
            figure.set_figheight(figure.get_figheight() + rows * _LEGEND_ROW_INCHES)
            if rows:
                figure.legend(
                    [*(legend or {}).values()],
                    [*(legend or {})],
                    loc="outside lower center",
                    ncols=_LEGEND_COLUMNS,
                    frameon=False,
                    fontsize=8,
                    title=note or None,
                    title_fontsize=7,
                )
            path = f"figures/{'-'.join(map(file_name, name))}.{self._ending}"
            self.files[path] = picture_bytes(figure, self._ending)
        return caption, f"data:image/svg+xml;base64,{data}"
