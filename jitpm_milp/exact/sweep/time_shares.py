"""Shares out time among kinds of work, by how fast each has lately narrowed the gap."""

from collections.abc import Iterable, Mapping

_MEMORY = 0.6
"""The weight that a kind's earlier tasks keep whenever another of its tasks ends."""
_HALF_LIFE = 4.0
"""Seconds of any work in which a gain loses half its weight: early gains are the easy ones."""
_MOST_CREDIT = 3.0
"""Seconds that a kind can be ahead or behind, so that one long task does not bar it for long."""


class TimeShares:
    """Each kind gets its entry of `least_shares` even while it gains nothing."""

    def __init__(self, least_shares: Mapping[type, float]) -> None:
        self._least = least_shares
        self._gains = dict.fromkeys(least_shares, 0.0)
        self._seconds = dict.fromkeys(least_shares, 0.0)
        self._credit = dict.fromkeys(least_shares, 0.0)

    def record(self, kind: type, seconds: float, gain: float) -> None:
        """Note that a task of this `kind` took `seconds`, and narrowed the gap by `gain`."""
        for each in self._gains:
            self._gains[each] *= 0.5 ** (seconds / _HALF_LIFE)
        self._gains[kind] = _MEMORY * self._gains[kind] + max(0.0, gain)
        self._seconds[kind] = _MEMORY * self._seconds[kind] + seconds
        rates = {k: self._gains[k] / (self._seconds[k] + 1e-3) for k in self._least}
        spare = (1 - sum(self._least.values())) / (sum(rates.values()) or 1)
        weights = {k: self._least[k] + spare * rate for k, rate in rates.items()}
        for each, weight in weights.items():
            self._credit[each] += seconds * weight / sum(weights.values())
        self._credit[kind] -= seconds
        for each, credit in self._credit.items():
            self._credit[each] = max(-_MOST_CREDIT, min(credit, _MOST_CREDIT))

    def furthest_behind(self, kinds: Iterable[type]) -> type:
        """The one of `kinds` that has had the least of its share."""
        return max(kinds, key=self._credit.__getitem__)
