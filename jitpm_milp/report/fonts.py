"""Finding installed fonts for the letters that matplotlib's own font lacks."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.ft2font import FT2Font


def font_families(texts: Iterable[str]) -> tuple[list[str], str]:
    """Font families that together have the letters of `texts`, and the letters that none has.

    The list starts with matplotlib's current choice, which falls back on the others letter by
    letter. Each next family is the one with the most of the letters still missing.
    """
    families = list(rcParams["font.family"])
    missing = {letter for text in texts for letter in text if not letter.isspace()}
    missing -= _letters_in(font_manager.findfont(font_manager.FontProperties()), missing)
    offers: dict[str, set[str]] = {}
    for font in _installed_fonts() if missing else ():
        if font.name not in offers:
            offers[font.name] = _letters_in(font.fname, missing)
    while any(letters & missing for letters in offers.values()):
        best = max(sorted(offers), key=lambda name: len(offers[name] & missing))
        families.append(best)
        missing -= offers[best]
    return families, "".join(sorted(missing))


def _installed_fonts() -> Iterator[Any]:
    """The upright fonts, with those installed since matplotlib made its list."""
    manager = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {f.fname for f in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # a damaged font, or one of bitmaps
            manager.addfont(path)
    for font in manager.ttflist:
        # The Last Resort font has a placeholder for every letter.
        if font.style == "normal" and "lastresort" not in font.name.lower().replace(" ", ""):
            yield font


def _letters_in(path: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(str(path))
    except (OSError, RuntimeError):
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}
