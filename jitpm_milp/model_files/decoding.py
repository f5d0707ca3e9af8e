"""From a solver's solution of an exported model back to jobs and periods."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from jitpm_milp.files.access import FilePath, faults_at, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.model_files.header import Header, comments_of, read_header
from jitpm_milp.model_files.pattern_file import pattern_placements
from jitpm_milp.model_files.position_file import position_placements
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance

MAX_MODEL_BYTES = 1024**3
_BINARY = re.compile(r"x_\w+_p[0-9]+_s[0-9]+|y[0-9]+_s[0-9]+")
_WHOLE_WITHIN = 1e-3


class Decoded(NamedTuple):
    """Job ids in running order by period, not checked yet, and the binaries that are fractions."""

    periods: dict[int, list[str]]
    fractions: dict[str, float]


class ModelFile:
    """A file that `export` wrote for `instance`."""

    def __init__(self, instance: Instance, path: FilePath) -> None:
        with faults_at(path):
            self._text = decode(read_bytes(path, MAX_MODEL_BYTES))
            self._instance, self._comments = instance, comments_of(self._text)
            self.header: Header = read_header(self._comments, instance)

    def decode(self, values: Mapping[str, float]) -> Decoded:
        """The schedule in a solver's values, by variable name."""
        used = {n: v for n, v in values.items() if abs(v) > _WHOLE_WITHIN and _BINARY.fullmatch(n)}
        if not used:
            raise InputError("it names no binary variable of the model with a value above 0")
        if strange := self._unknown(used):
            raise InputError(f"it is a solution of another model: this one has no {strange}")
        chosen = [name for name, value in used.items() if value > 0.5]
        if self.header.formulation == "position":
            placements = position_placements(self._instance, chosen)
        else:
            placements = pattern_placements(self._instance, chosen, self._comments)
        periods: dict[int, list[str]] = {}
        for period, job in placements:
            periods.setdefault(period, []).append(job)
        return Decoded(periods, {n: v for n, v in used.items() if abs(v - 1) > _WHOLE_WITHIN})

    def _unknown(self, used: Mapping[str, float]) -> str | None:
        known = {name for match in _BINARY.finditer(self._text) if (name := match[0]) in used}
        return next((name for name in used if name not in known), None)
