"""The default search for 2 s on OR-Library's instances, against their published values.

    python -m benchmarks.search_published FOLDER [--full]

FOLDER holds wt40, wt50, wt100, wtopt40, wtopt50, wtbest100b, sch10, sch20, sch50, sch100 and
binpack1 as .txt files, and sch-bounds.csv with the columns jobs, instance, h and published_cost.

A longer run does all that a shorter one does. So an instance that meets its value in 0.1 s is not
run again for 2 s, unless --full is given.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import save, verdict
from jitpm_milp import Instance, search
from jitpm_milp.files.orlib import read_orlib

Cases = Iterator[tuple[Instance, int]]

VALUES = {"wt40": "wtopt40", "wt50": "wtopt50", "wt100": "wtbest100b"}
NEEDED = {"wt40": 120, "wt50": 120, "wt100": 100, "sch": 80, "u120": 18}
FEWER_THAN_LISTED = {"u120_08": 50, "u120_19": 49}


def tardiness(folder: Path, name: str) -> Cases:
    words = (folder / f"{VALUES[name]}.txt").read_text().split()
    yield from zip(read_orlib(folder / f"{name}.txt"), map(int, words[:125]), strict=True)


def common_due_date(folder: Path) -> Cases:
    with (folder / "sch-bounds.csv").open() as file:
        for row in csv.DictReader(file):
            instances = read_orlib(folder / f"sch{row['jobs']}.txt", h=float(row["h"]))
            yield instances[int(row["instance"]) - 1], int(row["published_cost"])


def packing(folder: Path) -> Cases:
    path = folder / "binpack1.txt"
    words = path.read_text().split()
    for instance in read_orlib(path):
        listed = int(words[words.index(instance.name) + 3])
        yield instance, FEWER_THAN_LISTED.get(instance.name, listed)


def reached(instance: Instance, seconds: float, by_periods: bool) -> float:
    points = search(instance, time_limit=seconds).points
    return points[0].schedule.period_numbers[-1] if by_periods else points[-1].cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--full", action="store_true")
    arguments = parser.parse_args()
    sets = {name: tardiness(arguments.folder, name) for name in VALUES}
    sets |= {"sch": common_due_date(arguments.folder), "u120": packing(arguments.folder)}
    targets, rows = [], {}
    for name, cases in sets.items():
        row = rows[name] = {"instances": 0, "met_in_0.1_s": 0, "beaten": 0, "missed": []}
        for instance, published in cases:
            value = reached(instance, 0.1, name == "u120")
            row["met_in_0.1_s"] += value <= published
            if value > published or arguments.full:
                value = reached(instance, 2, name == "u120")
            row["instances"] += 1
            row["beaten"] += value < published
            row["missed"] += [instance.name] * (value > published)
        met = row["instances"] - len(row["missed"])
        claim = f"{name}: the published value on {NEEDED[name]}"
        targets.append(verdict(claim, f"{met} of {row['instances']}", met >= NEEDED[name]))
    save("search_published", {"targets": targets, "sets": rows})


if __name__ == "__main__":
    main()
