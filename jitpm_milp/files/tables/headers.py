"""Telling from a header what its column holds."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, filterfalse
from typing import NamedTuple

from jitpm_milp.files.tables.units import BRACKETS, UNIT_WORDS

DOUBTFUL = 1
SURE = 2
EXACT = 3
CHOSEN = 4
"""How sure a match is: a guess, a known header, the field's own name, and the user's word."""

_LONGEST_HEADER = 100
"""Longer text is a title or a note."""
_WORD = re.compile(r"[^\W_]+")
"""Letters and digits; an underscore parts words."""
_FILLERS = {"in", "per", "the", "of", "eur", "usd", "gbp", "unit", "units", "pro", "en", "par"}
"""Words that may end a header without changing its field, as in 'Penalty in EUR'."""


@dataclass(frozen=True)
class Field:
    """What a column can hold, and the headers that say so.

    Parameters
    ----------
    names
        Sure headers, with commas between them. Case, spacing, accents, plurals, an index i or j,
        and units make no difference.
    doubtful
        Headers that are taken with a notice, and only if no sure one is there.
    pattern
        Makes a header sure if it is found in the header's lower-case words.
    ranked
        Patterns, each with a preference, that make a header doubtful if they are found in its
        `phrase_of`. One with a positive preference goes before the names, and the others after.
    never
        Rules a header out if it is found in its `phrase_of`.
    unless
        Two patterns: a doubtful header that fits the first is ruled out if any fits the second.
    text
        The column holds names; by default only `id`, `job` and `point` do.
    """

    names: str
    doubtful: str = ""
    pattern: str | None = None
    ranked: Sequence[tuple[str, int]] = ()
    never: str | None = None
    unless: tuple[str, str] | None = None
    text: bool | None = None


class Match(NamedTuple):
    """A header's field. Of two matches for one field, the greater is the better."""

    level: int
    preference: int
    field: str


@dataclass
class Vocabulary:
    """The fields of a kind of table.

    Parameters
    ----------
    needs
        The sets of fields that make a table usable.
    record
        What messages call a row.
    optional
        Further fields. The user may choose their columns, and otherwise the caller looks for them
        among the columns that are left over.
    summed
        The field whose sum a row of totals would hold.
    """

    fields: Mapping[str, Field]
    needs: Sequence[Sequence[str]] = ()
    record: str = "row"
    optional: Sequence[str] = ()
    summed: str = ""

    def __post_init__(self) -> None:
        self.match = lru_cache(4096)(self._match)

    def field_of(self, header: str, level: int = DOUBTFUL) -> str:
        """The field that `header` names at least this surely; empty if there is none."""
        match = self.match(header)
        return match.field if match and match.level >= level else ""

    def holds_text(self, field: str) -> bool:
        """Whether a field's cells tell nothing of whether their row is a record."""
        if field in self.optional:
            return True
        known = self.fields.get(field)
        return field in ("id", "job", "point") if not known or known.text is None else known.text

    def need_met(self, fields: Sequence[str] | Mapping[str, object]) -> Sequence[str]:
        """The first set of needed fields that is all there; empty if none is."""
        return next((need for need in self.needs if all(name in fields for name in need)), ())

    def ruled_out(self, field: str, header: str, headers: Sequence[str]) -> bool:
        """Whether its neighbours speak against a doubtful header."""
        own, other = self.fields[field].unless or (None, None)
        return _found(own, spaced(header)) and any(_found(other, spaced(h)) for h in headers)

    @cached_property
    def _known(self) -> dict[str, Match]:
        known: dict[str, Match] = {}
        for level in (SURE, DOUBTFUL):
            for name, field in self.fields.items():
                listed = (field.names if level == SURE else field.doubtful).split(",")
                for rank, header in enumerate(filter(None, map(key_of, listed))):
                    # Any column of names will do, so the list's order settles a tie between them.
                    known.setdefault(header, Match(level, -rank * self.holds_text(name), name))
        return known | {key_of(name): Match(EXACT, 0, name) for name in self.fields}

    def _match(self, header: str) -> Match | None:
        if len(header) > _LONGEST_HEADER:
            return None
        phrase = phrase_of(header)
        ranked = [
            Match(DOUBTFUL, preference, name)
            for name, field in self.fields.items()
            for pattern, preference in field.ranked
            if _found(pattern, phrase)
        ]
        guesses = chain((m for m in ranked if m.preference > 0), self._guesses(header), ranked)
        return next((m for m in guesses if not _found(self.fields[m.field].never, phrase)), None)

    def _guesses(self, header: str) -> Iterator[Match]:
        bare = words_of(BRACKETS.sub(" ", header))
        listed = [self._known[key] for key in _keys(header, bare) if key in self._known]
        yield from (match for match in listed if match.level > DOUBTFUL)
        words = spaced(header)
        fitting = [name for name, field in self.fields.items() if _found(field.pattern, words)]
        if len(fitting) == 1:
            yield Match(SURE, 0, fitting[0])
        yield from listed
        yield from (Match(DOUBTFUL, -1000, field) for field in self._near(header, bare))

    def _near(self, header: str, bare: list[str]) -> Iterator[str]:
        """Fields whose name is in the brackets, is a part of the header, or is misspelt.

        Only names of over five letters count, as shorter ones turn up by chance, and a misspelling
        may differ in about one letter of seven. A header of over five words is not searched.
        """
        parts = [key_of(inside) for inside in BRACKETS.findall(header)]
        spans = [(i, j) for i in range(len(bare)) for j in range(len(bare), i, -1)]
        parts += ["".join(bare[i:j]) for i, j in spans if len(bare) <= 5]
        sure = [key for key, match in self._known.items() if match.level > DOUBTFUL and key[5:]]
        yield from (self._known[part].field for part in parts if part in sure)
        if len(key := "".join(bare)) > 5 and key.isalpha():
            yield from (self._known[k].field for k in difflib.get_close_matches(key, sure, 1, 0.85))


def words_of(header: str) -> list[str]:
    """Lower-case words without accents or punctuation."""
    if len(header) == 1 and header.isalpha():
        return [header.casefold()]  # a symbol: á is no a
    text = unicodedata.normalize("NFKD", header.replace("#", " no ").replace("№", " no "))
    return _WORD.findall("".join(filterfalse(unicodedata.combining, text)).casefold())


def spaced(header: str) -> str:
    """The `words_of` a header, with a space between them."""
    return " ".join(words_of(header))


def phrase_of(header: str) -> str:
    """The words of a header for patterns: 'run time per pc' for 'RunTime/pc.'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:_LONGEST_HEADER].replace("UoM", "Uom"))
    text = re.sub(r"(?i)\bw/o\b", "without", text).replace("/", " per ")
    return spaced(text.replace("+", " plus ").replace("&", " and "))


def key_of(header: str) -> str:
    """What is left of a header without case, spacing, accents and punctuation."""
    return "".join(words_of(header))


def sheet_key(name: str | None) -> str:
    """The key of a sheet's name, without a remark in brackets at its end."""
    return key_of(re.sub(r"[(\[].*", "", name or ""))


def sheet_fits(pattern: str | None, name: str | None) -> bool:
    """Whether `pattern` matches all of the `sheet_key` of `name`."""
    return bool(pattern and re.fullmatch(pattern, sheet_key(name)))


def _keys(header: str, bare: list[str]) -> Iterator[str]:
    yield key_of(header)
    for count in range(len(bare), 0, -1):
        key = "".join(bare[:count])
        yield from (key, re.sub(r"(?<=...)s$", "", key), re.sub(r"(?<=.)[ij]$", "", key))
        yield re.sub(r"(?<=...)(hours|hrs|minutes|mins?|days|seconds|secs?|ms)$", "", key)
        if bare[count - 1] not in UNIT_WORDS and bare[count - 1] not in _FILLERS:
            return


def _found(pattern: str | None, text: str) -> bool:
    return bool(pattern and re.search(pattern, text))
