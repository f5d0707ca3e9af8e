"""Making and saving matplotlib figures, without pyplot and without changing its settings."""

import io
import logging
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jitpm_milp.files.access import FilePath, Notify, quoted
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.report.endings import picture_format
from jitpm_milp.report.fonts import font_families

INK = "#17212e"
"""The colour of the page's text, for lines and marks that belong to no series."""

GRID = "#e9edf2"
"""The colour of grid lines, light enough to stay behind the data."""

_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
"""Metadata by format, so that the same picture gives the same bytes."""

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
"""The settings of every picture, sized for a column of a paper."""


@contextmanager
def styled(families: Sequence[str] = ()) -> Iterator[None]:
    """Draw and save inside this block, which sets our style and any font `families`.

    It keeps matplotlib from reporting each missing letter, and each font that lacks a weight.
    """

    def is_no_complaint(record: logging.LogRecord) -> bool:
        return "font weight" not in str(record.msg)

    logger = logging.getLogger("matplotlib.font_manager")
    logger.addFilter(is_no_complaint)
    try:
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            if families:
                matplotlib.rc("font", family=families)
            yield
    finally:
        logger.removeFilter(is_no_complaint)


def picture_bytes(figure: Any, ending: str) -> bytes:
    """The content of the figure's file in the format `ending`."""
    content = io.BytesIO()
    figure.savefig(content, format=ending, dpi=200, metadata=_NO_DATE.get(ending))
    return content.getvalue()


def drawn(
    draw: Callable[[Axes], None],
    size: tuple[float, float],
    path: FilePath | None,
    texts: Iterable[str] = (),
    notify: Notify | None = None,
) -> Figure:
    """A figure of `size` inches with what `draw` puts on it, saved if there is a `path`.

    `texts` are the user's words on it, for which fonts are chosen. If no font has some of their
    letters, `notify` is told.
    """
    ending = "" if path is None else picture_format(path)
    families, missing = font_families(texts)
    with styled(families):
        figure = Figure(size, layout="constrained")
        draw(figure.subplots())
        if path is not None:
            write_atomically(path, picture_bytes(figure, ending))
    if missing and notify and ending != "svg":
        notify(
            f"no installed font has the letters {quoted(missing)}, so they show as boxes; "
            "install one that has, such as Noto Sans, or write SVG"
        )
    return figure


def shortened(text: str, most: int) -> str:
    """At most `most` letters. Ids tend to differ at their end, so the middle goes."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
