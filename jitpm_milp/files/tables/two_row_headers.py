"""Headers that take two rows."""

from jitpm_milp.files.tables.headers import SURE, Vocabulary, key_of
from jitpm_milp.files.tables.sheet import is_value
from jitpm_milp.files.tables.units import unit_named


def joined_header(vocabulary: Vocabulary, upper: list[str], lower: list[str]) -> list[str]:
    """One header from two rows; empty if the lower row is no part of a header."""
    joined = []
    group = ""
    for index in range(max(len(upper), len(lower)) if lower else 0):
        top, bottom = ("".join(row[index : index + 1]) for row in (upper, lower))
        group = top or group
        if not bottom or bottom == top:
            joined.append(top)
        elif _is_unit(bottom):
            joined.append(f"{top} ({bottom.strip('()[]')})")
        elif vocabulary.field_of(both := f"{group} {bottom}", SURE) and not is_value(bottom):
            joined.append(both)
        elif vocabulary.match(bottom) or not vocabulary.match(top):
            joined.append(bottom)
        else:
            return []
    return joined


def _is_unit(text: str) -> bool:
    last = text.replace("/", " ").split()[-1:] or [""]
    if text in ("d", "s"):
        return False
    return (
        text[0] in "(["
        or not key_of(text)
        or (unit_named(last[0]) is not None and not is_value(text))
    )
