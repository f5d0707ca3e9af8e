"""Making and saving matplotlib figures, without pyplot and without changing its settings."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#17212e"
_NO_DATE: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 10),
    "legend.edgecolor": "#dfe4eb",
    # A job called $x$ is not a formula.
    "text.parse_math": False,
    "text.usetex": False,
    # Publishers refuse Type 3 fonts, and text in an SVG should stay text.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "jitpm",
}


def picture_format(path: FilePath) -> str:
    """png, svg or pdf, from the file's ending."""
    if (ending := Path(path).suffix[1:].lower()) not in _NO_DATE:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    return ending


def drawn(
    draw: Callable[["Axes"], None], size: tuple[float, float], path: FilePath | None
) -> "Figure":
    """A figure of `size` inches with what `draw` puts on it, saved if there is a `path`."""
    ending = None if path is None else picture_format(path)
    figure, content = rendered(draw, size, ending)
    if path is not None:
        write_atomically(path, content)
    return figure


def rendered(
    draw: Callable[["Axes"], None], size: tuple[float, float], ending: str | None
) -> tuple["Figure", bytes]:
    """The figure as in `drawn`, and its file's content in the format `ending` (empty for None)."""
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure, content = Figure(size, layout="constrained"), io.BytesIO()
        draw(figure.subplots())
        if ending is not None:
            figure.savefig(content, format=ending, dpi=200, metadata=_NO_DATE[ending])
    return figure, content.getvalue()


def shortened(text: str, most: int) -> str:
    """At most `most` letters. Ids tend to differ at their end, so the middle goes."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
