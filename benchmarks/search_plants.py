"""The default search on several machines: `python -m benchmarks.search_plants PART [PATH]`.

known
    The default budget on each plant whose exact front is known.
large
    60 s on 1,000 orders and 20 machines. One baseline is the list schedule by due date. The other
    keeps that schedule's machines, and shares 60 s among searches of each machine alone.
presses FILE
    30 s on each `instance` of a `.jsonl` file, against its `annealed_cost` and against CP-SAT.
published FOLDER
    The seconds until the `least_cost` or `least_makespan` of each `instance` in the `.jsonl` files
    there is reached, as `solve --points 1` runs the search; at most 30.
"""

import sys
from dataclasses import fields
from pathlib import Path

import numpy as np

from benchmarks.harness import REFERENCE, in_fresh_process, save, verdict
from benchmarks.runs import FIRST_SEED, cases, front_of, shown
from jitpm_milp import Instance, generate, search
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.heuristic.arrays import shop_of
from jitpm_milp.problem.scaling.ticks import Ticks
from jitpm_milp.strategy import search_parameters
from metaheur.anneal import loop
from metaheur.budget import Budget


def known() -> dict:
    found = exact = 0
    for case in cases(REFERENCE.parent / "shop" / "machines.jsonl"):
        front = front_of(search(instance_from_dict(case["instance"])))
        found += sum(point in front for point in case["front"])
        exact += len(case["front"])
    return {"targets": [verdict("all exact points", f"{found} of {exact}", found == exact)]}


def large_run(kind: str, seconds: float) -> dict:
    plant = generate(1000, seed=FIRST_SEED, rules=kind, machines=20)
    result = search(plant, time_limit=seconds)
    return {"cost": result.points[-1].cost, "seconds": round(result.seconds, 1)}


def baselines(kind: str, seconds: float) -> dict:
    plant = generate(1000, seed=FIRST_SEED, rules=kind, machines=20)
    listed = search(plant, evaluations=1).points[-1].schedule
    fixed = 0
    for part in filter(len, listed.by_machine):
        values = {each.name: getattr(part.instance, each.name) for each in fields(Instance)}
        alone = Instance(**values | {"jobs": [part.instance.jobs[job] for job in part.order]})
        fixed += search(alone, time_limit=seconds / 20).points[-1].cost
    return {"list_schedule": listed.cost, "fixed_assignment": fixed}


def large(seconds: str = "60") -> dict:
    rows = [
        shown(
            {"kind": kind}
            | in_fresh_process(__spec__.name, "large_run", kind=kind, seconds=float(seconds))
            | baselines(kind, float(seconds))
        )
        for kind in ("twins", "plant", "presses")
    ]
    worst = max(row["cost"] / row["fixed_assignment"] for row in rows)
    memory = max(row["megabytes"] for row in rows)
    targets = [
        verdict("cheaper than a fixed assignment", f"at most {worst:.2f} of it", worst < 1),
        verdict("under 2 GB", f"{memory} MB", memory < 2000),
    ]
    return {"targets": targets, "rows": rows}


def presses(path: str, seconds: str = "30") -> dict:
    from benchmarks.cpsat import cpsat_cost

    rows = []
    for case in cases(Path(path)):
        plant = instance_from_dict(case["instance"])
        ticks = Ticks.of(plant)
        cost = search(plant, time_limit=float(seconds)).points[-1].cost
        peer = cpsat_cost(ticks, float(seconds))
        row = {"instance": plant.name, "cost": cost, "annealed": case["annealed_cost"]}
        rows.append(shown(row | {"cpsat": peer and float(peer * ticks.cost_unit)}))
    targets = []
    for name in ("annealed", "cpsat"):
        worst = max(row["cost"] / (row[name] or np.inf) for row in rows)
        targets.append(verdict(f"cheaper than {name}", f"at most {worst:.2f} of it", worst < 1))
    return {"targets": targets, "rows": rows}


def seconds_to_reach(case: dict, seconds: float) -> float | None:
    ticks = Ticks.of(instance_from_dict(case["instance"]))
    shop = shop_of(ticks, ticks.latest_end())
    budget = Budget(seconds=seconds)
    by_cost = "least_cost" in case
    rng = np.random.default_rng(1)
    for state in loop.run(shop, budget, rng, search_parameters(ticks), cheapest_only=by_cost):
        for makespan, cost in state.front_points().tolist():
            value = cost * ticks.cost_unit if by_cost else makespan * ticks.time_unit
            if value <= case["least_cost" if by_cost else "least_makespan"]:
                return round(budget.elapsed, 2)
    return None


def published(folder: str, seconds: str = "30") -> dict:
    targets, figures = [], {}
    for path in sorted(Path(folder).glob("*.jsonl")):
        times = figures[path.stem] = [seconds_to_reach(c, float(seconds)) for c in cases(path)]
        reached = [time for time in times if time is not None]
        measured = f"{len(reached)} of {len(times)}, the last after {max(reached, default=0)} s"
        targets.append(verdict(f"all values of {path.stem}", measured, None not in times))
    return {"targets": targets, "seconds": figures}


if __name__ == "__main__":
    part, *arguments = sys.argv[1:]
    search(generate(6, rules="plant"), evaluations=100)
    parts = {"known": known, "large": large, "presses": presses, "published": published}
    save(f"search_plants_{part}", parts[part](*arguments))
