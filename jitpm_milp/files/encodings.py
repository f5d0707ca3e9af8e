"""From bytes to text, for files saved by any program in any country."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from jitpm_milp.problem.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = "€£°µ²³§×–—‘’“”„…«»·½¼¾±\xa0"
_WESTERN = "äöüßéèêëàâáãçñíîïóôõúùûåæøœìòºª¿¡"
_CENTRAL = "ąćęłńóśźżáčďéěíňřšťúůýžőűöüäôľăâîşţđ"
_LATIN_PAGES = (
    ("cp1252", _WESTERN),
    ("cp1250", _CENTRAL),
    ("mac_roman", _WESTERN),
    ("cp850", _WESTERN),
    ("cp1254", "çğıİöşü"),
)
_OTHER_PAGES = ("cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950", "cp437")
_SAMPLE_BYTES = 32_768
_RARE = "źďťľûÿìòœ"
_UNLIKELY = 100
_MISPLACED = re.compile(r"[a-z][À-ÖØ-Þ]|[A-Z][À-ÖØ-Þ][a-z]|[^\W\d][€£§×±¿¡½¼¾³·«»„][^\W\d]")


def decode(
    data: bytes,
    encoding: str | None = None,
    notify: Callable[[str], None] | None = None,
    recognise: Callable[[str], int] | None = None,
) -> str:
    """The text in `data`.

    A legacy code page cannot be told for sure, so the choice goes to `notify`. `recognise` scores
    the start of a text by the words that it knows, which settles most cases.
    """
    name = encoding or _unicode_form(data)
    if name is None:
        name = _code_page(data, recognise)
        if notify:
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


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096].rstrip(b"\0")
    zeros = [head[offset::4].count(0) > len(head) / 8 for offset in range(4)]
    if any(zeros):
        width = 32 if sum(zeros) == 3 else 16
        return f"utf-{width}-{'be' if zeros[0] else 'le'}"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # A stray byte in UTF-8 is a fault to point at; a code page would garble every name.
        text = data[: 32 * _SAMPLE_BYTES].decode("utf-8", "replace")
        stray, accented = text.count("\ufffd"), len(re.findall("[\xa0-\u017f\u2010-\u20ac]", text))
        return "utf-8" if accented > 2 * stray else None
    return "utf-8"


def _code_page(data: bytes, recognise: Callable[[str], int] | None) -> str:
    texts = {}
    for name in _likely_pages(data):
        with suppress(UnicodeDecodeError):
            texts[name] = codecs.getincrementaldecoder(name)().decode(data[:_SAMPLE_BYTES])
    return max(texts, key=lambda name: recognise(texts[name][:2000]) if recognise else 0)


def _likely_pages(data: bytes) -> Iterator[str]:
    # Statistical detection needs more letters than a job table has, so Latin pages, in which
    # accented letters stand alone and come from a short list, are tried by that rule first.
    sample = data[: 32 * _SAMPLE_BYTES]
    score = {name: _unlikeliness(sample.decode(name, "replace"), abc) for name, abc in _LATIN_PAGES}
    fitting = [name for name in sorted(score, key=score.__getitem__) if score[name] < _UNLIKELY]
    if fitting and not re.search(rb"[\x80-\xff]{4}", sample):
        yield from fitting
    else:
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii())
        pages = [*dict(_LATIN_PAGES), *_OTHER_PAGES, "koi8_r", "euc_jp", "cp1255", "cp1256"]
        if best := from_bytes(lines, cp_isolation=pages).best():
            yield best.encoding
    yield from (*dict(_LATIN_PAGES), *_OTHER_PAGES)


def _unlikeliness(text: str, alphabet: str) -> int:
    letters = {letter for letter in set(text) if not letter.isascii()}
    foreign = letters - set(alphabet + alphabet.upper() + _SIGNS)
    return _UNLIKELY * bool(foreign or _MISPLACED.search(text)) + len(letters & set(_RARE))
