"""How a notice looks in the terminal."""

import os

from jitpm_milp.problem.notices import is_warning, notice_text


def notice_line(notice: str, colour: bool) -> str:
    """The notice behind 'warning:' or 'note:', without control characters or a final newline.

    With `colour` a warning is bold and yellow, unless the variable NO_COLOR is set.
    """
    from jitpm_milp.report.wording import printable

    label = "warning" if is_warning(notice) else "note"
    text = "\n".join(f"{label}: {printable(line)}" for line in notice_text(notice).split("\n"))
    stands_out = colour and is_warning(notice) and not os.environ.get("NO_COLOR")
    return f"\x1b[1;33m{text}\x1b[0m" if stands_out else text
