"""What the study's tests share."""

import csv
from pathlib import Path

from jitpm_milp import Instance, Job

TABLES = ("runs", "fronts", "metrics", "summary", "topsis", "friedman", "wilcoxon", "references")

# Its front is (2, 7) in period 1, and (9, 0) in period 2.
ONE_JOB = Instance([Job("A", 2, 9, 1, 3)], 5, 2, name="one job")

# Each job in a period of its own, in an order that the seed decides. While a file `hold` lies
# beside the script, seed 2 signals with its process id and waits.
SCRIPT = """
import os, pathlib, random, time

def shuffled(instance, *, seed, evaluations, time_limit):
    hold = pathlib.Path(__file__).with_name("hold")
    if seed == 2 and hold.exists():
        hold.with_name(f"held-{os.getpid()}").touch()
        while hold.exists():
            time.sleep(0.01)
    source, ids = random.Random(seed), [job.id for job in instance.jobs]
    for _ in range(20):
        yield [[job] for job in source.sample(ids, len(ids))]
"""


def read_table(folder: Path, name: str) -> list[dict[str, str]]:
    with (folder / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables_without_timings(folder: Path) -> dict[str, list[dict[str, str]]]:
    return {name: [row | {"seconds": ""} for row in read_table(folder, name)] for name in TABLES}
