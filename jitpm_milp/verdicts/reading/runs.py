"""Telling apart the runs in one file, and finding the instance that each is for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from pathlib import PureWindowsPath

from jitpm_milp.files.access import Notify, listed, quoted
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_DIGITS
from jitpm_milp.verdicts.claims import RunName
from jitpm_milp.verdicts.reading.vocabulary import RUN_FIELDS

Instances = Sequence[tuple[Instance, Sequence[str]]]
"""Instances, each with the names by which a file may call it."""


def run_names(columns: Mapping[str, Sequence[str]], count: int) -> list[RunName]:
    """The run of each of `count` rows, from the texts of those `RUN_FIELDS` that there are."""
    texts = [columns.get(field, [""] * count) for field in RUN_FIELDS]
    rows = list(zip(*texts, strict=True))
    distinct = dict.fromkeys(rows)
    # Beside a seed, the number of a run is needed only if some seed was run twice.
    seed_suffices = len({(*row[:4], row[5]) for row in distinct}) == len(distinct)
    names = {}
    for row in distinct:
        algorithm, decoder, instance, seed, run, budget = row
        numbers = [seed] if seed and seed_suffices else [seed, run]
        label = "/".join(_plain(number) for number in numbers if number)
        parts = [algorithm] if algorithm.endswith(f"/{decoder}") else [algorithm, decoder]
        names[row] = RunName("/".join(filter(None, parts)), instance, label, budget)
    return [names[row] for row in rows]


def _plain(seed: str) -> str:
    """A whole number as its digits, where a program has written 1.0 or 1.00E+00; else the text."""
    with suppress(InvalidOperation):
        number = Decimal(seed)
        if number.is_finite() and abs(number.adjusted()) < MAX_DIGITS and number == int(number):
            return str(int(number))
    return seed


def rows_by_instance(
    names: Sequence[str], instances: Instances, notify: Notify
) -> dict[int, list[int]]:
    """For the place of each of `instances`, the rows (from 0) whose entry in `names` stands for it.

    An instance without rows is left out. Rows for other instances get a notice, and it is an
    `InputError` if no row is left.
    """
    said = list(dict.fromkeys(names))
    if len(instances) == 1 and len(said) <= 1:
        if any(said) and instances[0][1] and _place(said[0], instances) is None:
            notify(f"its instance {quoted(said[0])} is taken to be {quoted(instances[0][1][0])}")
        return {0: list(range(len(names)))}
    if not any(said):
        raise InputError(
            f"there are {len(instances):,} instances, and nothing says which one a point is for; "
            "add a column instance, or give that one instance alone"
        )
    places = {name: _place(name, instances) for name in said}
    rows = defaultdict[int, list[int]](list)
    for row, name in enumerate(names):
        if (place := places[name]) is not None:
            rows[place].append(row)
    others = listed([quoted(name) for name, place in places.items() if place is None])
    if not rows:
        known = listed([quoted(own[0]) for _, own in instances if own]) or "one without a name"
        raise InputError(
            f"its runs are for the instances {others}, and those given are {known}; "
            "an instance goes by its name, or by that of its file"
        )
    if others:
        notify(f"its runs on {others} are left out, as no instance that is given has that name")
    return dict(sorted(rows.items()))


def _place(name: str, instances: Instances) -> int | None:
    """The instance called `name`, or else the one whose file it is a path of."""
    path = PureWindowsPath(name)  # which takes both kinds of slash
    for spelling in (name, path.name, path.stem):
        fitting = [place for place, (_, own) in enumerate(instances) if spelling in own]
        if len(fitting) > 1:
            raise InputError(f"{quoted(name)} is the name of {len(fitting)} instances")
        if fitting:
            return fitting[0]
    return None
