"""The error raised for anything that the user can mend."""

from collections.abc import Iterable

_MOST_SHOWN = 20
"""A message of so many faults still fits on a screen. `faults` has them all."""


class InputError(ValueError):
    """Bad data, a bad setting or a file that cannot be used.

    Attributes
    ----------
    faults
        One sentence for each fault, naming its place and cause.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = list(self.faults[:_MOST_SHOWN])
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"... and {len(self.faults) - _MOST_SHOWN} more")
        return "\n".join(lines)

    def at(self, place: object) -> "InputError":
        """The same faults, each with `place` in front."""
        return InputError(*(f"{place}: {fault}" for fault in self.faults))


def raise_faults(faults: Iterable[str]) -> None:
    """Raise all the faults at once, if there are any."""
    if found := tuple(faults):
        raise InputError(*found)
