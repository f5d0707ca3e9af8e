"""Remake the 20 study instances and their reference fronts, in `instances/study`.

    python -m benchmarks.references [--time-limit S] [--workers N] [--unproven] [NAME ...]

The instances are those of `jitpm generate --jobs N --shape SHAPE --seed 2016`.
"""

import argparse
from dataclasses import replace

from jitpm_milp import Instance, Result, solve, write_instance
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.jsontext import json_text
from jitpm_milp.study.compact import compact
from jitpm_milp.study.suite import front_path, instance_path, read_front, study_instances


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="only instances whose name holds one of these")
    parser.add_argument("--time-limit", type=float, default=150, help="seconds for each")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--unproven", action="store_true", help="keep fronts that are proven")
    args = parser.parse_args()
    for instance in study_instances():
        wanted = not args.names or any(name in instance.name for name in args.names)
        if wanted and not (args.unproven and is_proven(instance)):
            save(solve(instance, time_limit=args.time_limit, workers=args.workers))


def is_proven(instance: Instance) -> bool:
    return front_path(instance).exists() and read_front(instance).status == "complete"


def save(result: Result) -> None:
    if result.interrupted:
        raise SystemExit(130)
    instance, proven = result.instance, sum(point.proven for point in result.points)
    # The steps under a proven front are its points.
    lean = replace(result, bounds=()) if result.status == "complete" else result
    write_instance(instance, instance_path(instance))
    write_atomically(
        front_path(instance), json_text(compact(lean) | {"instance": instance_to_dict(instance)})
    )
    print(
        f"{instance.name}: {result.status}, {proven} of {len(result.points)} points proven, "
        f"guaranteed ratio {result.guaranteed_hypervolume_ratio}, {result.seconds:.1f} s",
        flush=True,
    )


if __name__ == "__main__":
    main()
