"""Notices are plain strings. One that changes what the plan means is a warning.

A warning starts with "warning: ". The mark is part of the text, so it passes through callbacks and
result files unchanged.
"""

from collections.abc import Iterable

_MARK = "warning: "


def warning(text: str) -> str:
    """`text` marked as a notice that changes what the plan means."""
    return _MARK + notice_text(text)


def is_warning(notice: str) -> bool:
    """Whether `notice` changes what the plan means."""
    return notice.startswith(_MARK)


def notice_text(notice: str) -> str:
    """`notice` without the mark of a warning."""
    return notice.removeprefix(_MARK)


def warnings_first(notices: Iterable[str]) -> tuple[str, ...]:
    """Each notice once: the warnings in their order, then the others in theirs."""
    return tuple(sorted(dict.fromkeys(notices), key=lambda notice: not is_warning(notice)))
