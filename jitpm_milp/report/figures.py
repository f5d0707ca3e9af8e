"""Making and saving matplotlib figures, without pyplot and without changing its settings."""

import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jitpm_milp.files.access import FilePath, Notify, quoted
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.problem.errors import InputError
from jitpm_milp.report.fonts import font_families, without_font_complaints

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
    draw: Callable[["Axes"], None],
    size: tuple[float, float],
    path: FilePath | None,
    texts: Iterable[str] = (),
    notify: Notify | None = None,
) -> "Figure":
    """A figure of `size` inches with what `draw` puts on it, saved if there is a `path`.

    `texts` are the user's words on it, for which fonts are chosen. If no font has some of their
    letters, `notify` is told.
    """
    ending = None if path is None else picture_format(path)
    families, missing = font_families(texts)
    figure, content = rendered(draw, size, ending, families)
    if path is not None:
        write_atomically(path, content)
    if missing and notify and ending != "svg":
        notify(
            f"no installed font has the letters {quoted(missing)}, so they show as boxes; "
            "install one that has, such as Noto Sans, or write SVG"
        )
    return figure


def rendered(
    draw: Callable[["Axes"], None],
    size: tuple[float, float],
    ending: str | None,
    families: Sequence[str] = (),
) -> tuple["Figure", bytes]:
    """The figure as in `drawn`, and its file's content in the format `ending` (empty for None)."""
    import matplotlib
    from matplotlib.figure import Figure

    style: dict[Any, Any] = _STYLE | ({"font.family": list(families)} if families else {})
    with matplotlib.rc_context(style), without_font_complaints():
        figure, content = Figure(size, layout="constrained"), io.BytesIO()
        draw(figure.subplots())
        if ending is not None:
            figure.savefig(content, format=ending, dpi=200, metadata=_NO_DATE[ending])
    return figure, content.getvalue()


def shortened(text: str, most: int) -> str:
    """At most `most` letters. Ids tend to differ at their end, so the middle goes."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
