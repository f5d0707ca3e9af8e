"""Job ids as spreadsheets and other programs spell them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress

_CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 850, 866)),
    *("gbk", "big5", "cp932", "cp949", "mac_roman"),
)
"""The code pages in which spreadsheets save text."""


def respelt(names: Iterable[str], ids: Collection[str]) -> dict[str, str]:
    """For each name that is no id, the one id that differs only in case, spaces, form or zeros."""
    keys = Counter(map(_key, ids))
    known = {_key(job): job for job in ids if keys[_key(job)] == 1}
    strange = sorted(name for name in names if name not in ids)
    return {name: known[_key(name)] for name in strange if _key(name) in known}


def code_page_of(data: bytes, ids: Iterable[str]) -> str | None:
    """For a text that is not Unicode: the encoding in which it holds most of the ids.

    A front may hold just one or two letters that are not ASCII, too few for a detector. But the
    instance says which they must be. Some ids and the start of the file are enough to tell.
    """
    telling = [job for job in ids if not job.isascii()][:50]
    if not telling or b"\0" in data or b"\xef\xbb\xbf" in data[:3]:
        return None
    with suppress(UnicodeDecodeError):
        data.decode()
        return None

    def found(encoding: str) -> int:
        text = data[:1_000_000].decode(encoding, "replace")
        return sum(job in text for job in telling)

    best = max(("utf-8", *_CODE_PAGES), key=found)
    return None if best == "utf-8" else best


def _key(name: str) -> str:
    text = unicodedata.normalize("NFKC", name).strip().casefold()
    return re.sub(r"^0*([0-9]+)(\.0+)?$", r"\1", text)
