"""Ids of jobs and machines, as spreadsheets and other programs spell them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable


def respelt(names: Iterable[str], ids: Collection[str]) -> dict[str, str]:
    """For each name that is no id, the one id that differs only in case, spaces, form or zeros."""
    keys = Counter(map(_key, ids))
    known = {_key(job): job for job in ids if keys[_key(job)] == 1}
    strange = sorted(name for name in names if name not in ids)
    return {name: known[_key(name)] for name in strange if _key(name) in known}


def _key(name: str) -> str:
    text = unicodedata.normalize("NFKC", name).strip().casefold()
    return re.sub(r"^0*([0-9]+)(\.0+)?$", r"\1", text)
