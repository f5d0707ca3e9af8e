"""What each part of the exact solver is worth: a run with it and one without, on one worker.

python -m benchmarks.solve_parts FOLDER [PART ...]

FOLDER holds OR-Library's files. Each part is tried on work that needs it. With names, only
those parts are run, and the stored results of the others stay.
"""

import argparse
import contextlib
import functools
import json
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

from benchmarks.harness import RESULTS, save
from benchmarks.runs import FIRST_SEED, finer, shown, summary
from benchmarks.search_published import common_due_date
from jitpm_milp import Instance, generate, solve
from jitpm_milp.files.orlib import read_orlib
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import Strategy


def stub(name: str, value: object) -> dict:
    """A change that puts `value` in the place of something in `jitpm_milp.exact`."""
    return {"stub": (f"jitpm_milp.exact.{name}", value)}


def nothing(*_: object) -> bool:
    return False


BRANCHING = "pattern.branching"
CUTS = f"{BRANCHING}.cutting_planes.CuttingPlanes"
AS_SHORT = {"duals": "simplex", "most_slots_to_cut": 1_000, "primal_patience": 0}
HEURISTICS = {"anneals": True, "window_jobs": 56, "proofs_alone_seconds": 0}

PROOFS = (
    "tight 50, tight 70, loose 40, long 40, tool 50, tool 70, setups 30, setups 30 2, setups 30 3, "
    "setups 40, wait 50 2, week 50, pause 50, all 50, line 12, press 12"
)
"""Fronts that are proven in seconds. One such time varies by a third, so their mean is taken."""

# The work, its seconds, and the fields of the strategy or the stub that switch the part off.
PARTS = {
    "search": ("loose 100", 15, {"searches": False}),
    "primal phase": ("press 100", 20, {"primal_patience": 0}),
    "annealing": ("tight 1000", 40, {"anneals": False}),
    "construction": ("loose 200", 30, {"parts_to_construct": 0}),
    "windows": ("tool 200", 40, {"window_jobs": 0}),
    "reassignment": ("tight 1000", 40, stub("sweep.fix_and_optimise.applies", nothing)),
    "heuristics only when large": ("loose 100", 15, HEURISTICS),
    "bin completion": ("u120", 10, {"packing": "pricing"}),
    "gilmore-gomory": ("u120", 10, stub("makespan.bin_completion._MOST_LP_ROWS", 0)),
    "simplex": (PROOFS, 20, {"duals": "smoothed"}),
    "smoothed": ("loose 1000", 20, {"duals": "simplex"}),
    "subgradient": ("sch50", 15, AS_SHORT),
    "network": ("line 20 1", 20, {"network": None, "proof_share": 0.1, "packing": "pricing"}),
    "transportation": ("loose 1000", 20, {"guesses_duals": False}),
    "splitting": ("loose 1000", 20, {"splits_wide_gaps": False}),
    "survey": ("long 1000", 40, stub(f"{BRANCHING}.processing.needs_survey", nothing)),
    "links": ("carry 20", 60, {"prices_links": False}),
    "cuts": ("tight 100", 25, {"most_slots_to_cut": 0}),
    "repricing": ("tight 100", 25, stub(f"{CUTS}._reprice", lambda _: True)),
    "strong branching": (PROOFS, 20, stub(f"{CUTS}.branching_score", nothing)),
    "bounds by ending": ("loose 100", 15, stub(f"{BRANCHING}.bounding.applies", nothing)),
    "ranges in closing": ("tool 100", 40, stub(f"{BRANCHING}.closing._open_ranges", lambda *_: [])),
    "every width": (PROOFS, 20, {"most_slots_for_every_width": 0}),
    "late columns": ("long 50 1", 30, {"most_slots_to_price_late": 0}),
    "full slots": ("fine", 60, {"enumerates_full_slots": False}),
    "plain pricing": ("sch50", 15, stub("pattern.pricing.pricer.applies", nothing)),
}


def instance_of(work: str, folder: Path) -> Instance:
    if work == "u120":
        return read_orlib(folder / "binpack1.txt")[0]
    if work == "sch50":
        return [each for each, _ in common_due_date(folder) if len(each.jobs) == 50][5]
    if work == "fine":
        return finer(generate(50, "tight", 2))
    kind, jobs, seed = [*work.split(), FIRST_SEED][:3]
    key = "shape" if kind in ("tight", "loose", "long", "tool") else "rules"
    return generate(int(jobs), seed=int(seed), **{key: kind})


def run(instance: Instance, seconds: float, stub: tuple | None = None, **changes: object) -> dict:
    strategy = replace(Strategy.of(Ticks.of(instance)), **changes)
    if not instance.rules:  # these are parts of branch and price, which the network would replace
        strategy = replace(strategy, network=None)
    with mock.patch(*stub) if stub else contextlib.nullcontext():
        result = solve(instance, time_limit=seconds, workers=1, _strategy=strategy)
    ends = {"least_makespan": result.points[0].makespan, "least_cost": result.points[-1].cost}
    return summary(result) | ends


def run_all(work: str, folder: Path, seconds: float, **changes: object) -> dict:
    rows = [run(instance_of(each, folder), seconds, **changes) for each in work.split(", ")]
    if len(rows) == 1:
        return rows[0]
    times = {row["instance"]: row["seconds"] for row in rows}
    return {
        "complete": sum(row["status"] == "complete" for row in rows),
        "geometric_mean_seconds": round(geometric_mean(times.values()), 3),
        "seconds": times,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="PART")
    folder, names = vars(parser.parse_args()).values()
    whole = functools.cache(lambda work, seconds: run_all(work, folder, seconds))
    rows = {}
    for name in names or PARTS:
        work, seconds, changes = PARTS[name]
        without = run_all(work, folder, seconds, **changes)
        rows[name] = shown({"limit": seconds, "with": whole(work, seconds), "without": without})
    path = RESULTS / "solve_parts.json"
    stored = json.loads(path.read_text())["parts"] if names and path.exists() else {}
    save("solve_parts", {"parts": stored | rows})


if __name__ == "__main__":
    main()
