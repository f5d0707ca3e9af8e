"""Set-up times between families of jobs, stored so that an instance stays immutable."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, Literal, TypeVar, get_args

from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_FAMILIES, MAX_ID_LENGTH
from jitpm_milp.problem.numbers import Number, not_negative, rational

V = TypeVar("V")
Matrix = tuple[tuple[Any, ...], ...]

CarryOver = Literal["never", "breaks", "always"]
"""When a period begins with the set-up that the one before it left: never; after time off, but not
after maintenance; or always."""


class FamilyMapping(Mapping[str, V]):
    """A mapping from family names that cannot be changed, and so can be hashed."""

    def __init__(self, entries: Mapping[str, V]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, family: str) -> V:
        return self._entries[family]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)


class SetupTable(FamilyMapping[Any]):
    """Checked set-up times from family to family.

    The machines of a plant and the copies of an instance share one, and so its last `matrix`.
    """

    _last: tuple[tuple[str, ...], Matrix, int] | None = None

    def matrix(self, families: tuple[str, ...]) -> tuple[Matrix, int]:
        """The times among `families`, after a row and a column of 0; and their denominator."""
        if (last := self._last) is None or last[0] != families:
            tables = ({}, *(dict(self.get(family, {})) for family in families))
            rows = tuple((0, *(rational(row.get(to, 0)) for to in families)) for row in tables)
            denominator = math.lcm(*{time.denominator for row in rows for time in row})
            last = self._last = families, rows, denominator
        return last[1:]


NO_SETUPS = SetupTable({})
"""The default, to which times that are all 0 are reduced, so that they count as no rule."""


def checked_setup_times(given: Any, name: str) -> Mapping[str, Mapping[str, Number]]:
    """The times from family to family in `given`, or `NO_SETUPS` if none is above 0."""
    if isinstance(given, SetupTable):
        return given
    rows = {
        family: _times(row, f"{name}[{family!r}]")
        for family, row in _by_family(given, name, '{"white": {"red": 1}}').items()
    }
    return SetupTable(rows) if any(any(row.values()) for row in rows.values()) else NO_SETUPS


def checked_first_setup_times(given: Any, name: str) -> Mapping[str, Number]:
    """The time for each family in `given`, or `NO_SETUPS` if none is above 0."""
    times = _times(given, name)
    return times if any(times.values()) else NO_SETUPS


def checked_carry_over(given: Any, name: str) -> str:
    """`given`, if it is a `CarryOver`."""
    if not isinstance(given, str) or given not in get_args(CarryOver):
        raise InputError(f"{name} must be never, breaks or always, not {repr(given)[:60]}")
    return str(given)


def _times(given: Any, name: str) -> FamilyMapping[Number]:
    times = {}
    for family, time in _by_family(given, name, '{"red": 1}').items():
        try:
            times[family] = not_negative(time, "a set-up time")
        except InputError as error:
            raise error.at(f"{name}[{family!r}]") from None
    return FamilyMapping(times)


def _by_family(given: Any, name: str, example: str) -> Mapping[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must give times by family, as in {example}")
    if len(given) > MAX_FAMILIES:
        raise InputError(f"{name} has {len(given):,} families, and the limit is {MAX_FAMILIES:,}")
    for family in given:
        if not isinstance(family, str) or not family.strip() or len(family) > MAX_ID_LENGTH:
            raise InputError(
                f"{name}: a family must be text of 1 to {MAX_ID_LENGTH:,} characters, "
                f"not {repr(family)[:60]}"
            )
    return given
