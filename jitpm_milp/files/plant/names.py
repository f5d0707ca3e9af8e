"""The names of machines in cells and flags, and the headers of columns that hold them."""

import re
from collections.abc import Sequence
from functools import cached_property

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.files.jobs.names import COLUMNS, says
from jitpm_milp.files.jobs.selection import folded, is_number_field
from jitpm_milp.files.tables.sheet import is_value
from jitpm_milp.files.tables.words import UNKNOWN, meanings
from jitpm_milp.problem.errors import InputError

_SEPARATOR = re.compile(r"[,;|/\n]| (?:or|oder) ", re.IGNORECASE)
"""What stands between alternatives. 'And' is not among them: it may mean both at once."""
_ANY = {"", "-", "–", "*", "any", "all", "alle", "null"}
"""What stands for every machine."""
_OTHER_ROLE = (
    r"\b(ex[ck]lu|except|forbid|prohibit|block|bann?ed|barred|avoid|never|cannot"
    r"|without|unsuit|ineligib|incompatib|disallow|unapprov|unqualif|prev\b|previous|prior\b"
    r"|old\b|next|upstream|downstream|ausgeschl|ausser|gesperrt|verbot|vorherig|interdit)"
)
"""Words for a machine that a row rules out, or that does another step."""


class MachineNames:
    """The `ids` of a plant. A name is found whatever its case and spacing."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.ids = tuple(ids)
        self._known = {folded(name): name for name in ids} | {name: name for name in ids}

    def find(self, name: str) -> str | None:
        """The id that `name` spells, if any."""
        return self._known.get(name) or self._known.get(folded(name))

    def are_listed_in(self, text: str) -> bool:
        """Whether a cell holds names of machines and nothing else."""
        parts = [text] if self.find(text) else parts_in(text)
        return bool(parts) and all(map(self.find, parts))

    def mentioned_in(self, text: str) -> list[str]:
        """The machines in a text like 'Repair of P2'. Numbers and letters turn up by chance."""
        plain = folded(text)
        return [name for name, pattern in self._mentions if pattern.search(plain)]

    @cached_property
    def _mentions(self) -> list[tuple[str, re.Pattern[str]]]:
        telling = (name for name in self.ids if name[1:] and not is_value(name))
        return [(name, re.compile(rf"(?<!\w){re.escape(folded(name))}(?!\w)")) for name in telling]

    def named_in(self, text: str) -> tuple[str, ...]:
        """The machines that a cell lists, in the plant's order. An empty cell stands for all."""
        parts = [text] if self.find(text) else parts_in(text)
        if unknown := [quoted(part) for part in parts if not self.find(part)]:
            known = listed([*map(quoted, self.ids)], 20)
            raise InputError(f"there is no machine {listed(unknown)}; the machines are {known}")
        found = {*map(self.find, parts)}
        return tuple(name for name in self.ids if name in found) or self.ids


def parts_in(text: str) -> list[str]:
    """The names in a list like 'P1, P2' or 'P1|P2'; none if it stands for every machine."""
    parts = [] if folded(text) in _ANY else _SEPARATOR.split(text)
    return [*filter(None, map(str.strip, parts))]


def heads_machines(header: str) -> bool:
    """Whether `header` is like 'Machine no', and unlike 'Machine start' or 'Next machine'."""
    is_plain = meanings(header) <= {UNKNOWN, "name", "work"} and not is_number_field(header)
    return says(COLUMNS["machine"], header) and is_plain and not says(_OTHER_ROLE, header)
