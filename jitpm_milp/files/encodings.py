"""From bytes to text, for files saved by any program in any country."""

import re

from jitpm_milp.files.access import Notify
from jitpm_milp.problem.errors import InputError

_ENCODINGS = (
    "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le",
    "utf-32-be", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp932", "gb18030",
    "cp949", "big5", "euc_jp",
)  # fmt: skip
"""The candidates. A table has few letters, so with more on offer, such as cp1256, KOI8-R or the
code pages of DOS and the classic Mac, chardet takes Western files for one of those."""

_WORD = re.compile(rb"[^\0- ,;\d.-]+")
"""What stands between spaces, separators and numbers."""


def decode(data: bytes, encoding: str | None = None, notify: Notify | None = None) -> str:
    """The text in `data`. A code page cannot be told for sure, so the guess goes to `notify`."""
    name = encoding or _detected(data)
    if name is None:
        raise InputError("this is neither text nor a workbook; if it is text, set --encoding")
    if notify and not encoding and not name.startswith(("utf", "ascii")):
        notify(f"not UTF-8, so read as {name}; if names look wrong, set --encoding")
    try:
        text = data.decode(name)
    except LookupError:
        raise InputError(f"--encoding {name!r} is unknown; try utf-8 or cp1252") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: not valid {name} text; set --encoding") from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a NUL byte, so this is neither text nor a workbook")
    return text


def _detected(data: bytes) -> str | None:
    """The encoding that chardet names; None for what is no text."""
    if b"\0" not in data.rstrip(b"\0"):  # UTF-16 and UTF-32 cannot be cut into words
        if data.isascii():  # chardet takes longer to load than a small table to read
            return "ascii"
        # Its models are of prose, which a table's numbers and repeated cells would drown out.
        data = b" ".join(dict.fromkeys(word[0] for word in _WORD.finditer(data)))
    import chardet

    return chardet.detect(
        data, max_bytes=len(data), include_encodings=_ENCODINGS, compat_names=False
    )["encoding"]
