"""Telling what a notice states from its advice about flags, which the shop floor cannot use."""

import re
from itertools import pairwise

_QUOTED = re.compile(r"""(?<!\w)('.*?'|".*?")(?!\w)""")
"""Users' text within a notice, in which nothing counts as a flag or as the end of a clause."""

_CLAUSE_START = re.compile(r"(?=; )|(?<=\. )")

_ASIDE = re.compile(r" \(--[a-z][^()]*\)")
"""A flag in brackets, without which its sentence still stands."""

_FLAG = re.compile(r"(?<![\w-])--[a-z]")


def clauses(notice: str) -> list[tuple[str, bool]]:
    """`notice` in parts that join up to it, each with whether it is advice about a flag.

    The first part says what happened, so it is never advice, even if it names a flag.
    """
    masked = _QUOTED.sub(lambda match: "_" * len(match[0]), notice)
    edges = {0, len(notice), *(match.start() for match in _CLAUSE_START.finditer(masked))}
    edges.update(edge for match in _ASIDE.finditer(masked) for edge in match.span())
    return [
        (notice[start:end], start > 0 and bool(_FLAG.search(masked, start, end)))
        for start, end in pairwise(sorted(edges))
    ]
