"""Shares out time among kinds of work, by how fast each has lately narrowed the gap."""

from collections.abc import Iterable, Mapping

_MEMORY = 0.6
_HALF_LIFE = 4.0
"""Seconds of any work in which a gain loses half its weight: early gains are the easy ones."""
_MOST_CREDIT = 3.0
"""Seconds that a kind can be ahead or behind, so that one long task does not bar it for long."""


class Shares:
    """`floors` gives each kind the share that it gets even while it gains nothing."""

    def __init__(self, floors: Mapping[type, float]) -> None:
        self._floors = floors
        self._gains = dict.fromkeys(floors, 0.0)
        self._seconds = dict.fromkeys(floors, 0.0)
        self._credit = dict.fromkeys(floors, 0.0)

    def record(self, kind: type, seconds: float, gain: float) -> None:
        for each in self._gains:
            self._gains[each] *= 0.5 ** (seconds / _HALF_LIFE)
        self._gains[kind] = _MEMORY * self._gains[kind] + max(0.0, gain)
        self._seconds[kind] = _MEMORY * self._seconds[kind] + seconds
        rates = {k: self._gains[k] / (self._seconds[k] + 1e-3) for k in self._floors}
        spare = (1 - sum(self._floors.values())) / (sum(rates.values()) or 1)
        weights = {k: self._floors[k] + spare * rate for k, rate in rates.items()}
        for each, weight in weights.items():
            self._credit[each] += seconds * weight / sum(weights.values())
        self._credit[kind] -= seconds
        for each, credit in self._credit.items():
            self._credit[each] = max(-_MOST_CREDIT, min(credit, _MOST_CREDIT))

    def most_due(self, kinds: Iterable[type]) -> type:
        return max(kinds, key=self._credit.__getitem__)
