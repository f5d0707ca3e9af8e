"""Making and checking certificates, on one core.

python -m benchmarks.certificates known      references to 30 jobs, edge cases and small shops
python -m benchmarks.certificates study      the fronts that jitpm bundles for its study
python -m benchmarks.certificates 50         the four stored references of 50 jobs
python -m benchmarks.certificates shops      a fresh shop of each kind with 20 jobs
python -m benchmarks.certificates machines   the stored plants of up to 8 jobs

Making a certificate gets --seconds, and so does the checker, which runs as a program of its own.
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from subprocess import TimeoutExpired, run

from benchmarks.harness import REFERENCE, save
from benchmarks.runs import FIRST_SEED, KINDS, cases, shown
from jitpm_milp import Instance, Result, generate, read_instance, solve, study_fronts, write_result
from jitpm_milp.certificates.verifying import certify, write_certificate
from jitpm_milp.files.instance_json import instance_from_dict


def instances_of(part: str) -> Iterator[Instance | Result]:
    references = [read_instance(path) for path in sorted(REFERENCE.glob("*.json"))]
    if part == "known":
        yield from (instance for instance in references if len(instance.jobs) <= 30)
        yield from map(read_instance, sorted((REFERENCE.parent / "edge").glob("*.json")))
        for name in ("tiny", "small", "carry"):
            for case in cases(REFERENCE.parent / "shop" / f"{name}.jsonl"):
                yield instance_from_dict(case["instance"])
    elif part == "machines":
        for case in cases(REFERENCE.parent / "shop" / "machines.jsonl"):
            yield instance_from_dict(case["instance"])
    elif part == "study":
        yield from study_fronts().values()
    elif part == "shops":
        yield from (generate(20, seed=FIRST_SEED, rules=kind) for kind in (*KINDS, "carry"))
    else:
        yield from (instance for instance in references if len(instance.jobs) == int(part))


def measured(subject: Instance | Result, seconds: float) -> dict:
    result = subject if isinstance(subject, Result) else solve(subject, workers=1)
    instance = result.instance
    with tempfile.TemporaryDirectory() as folder:
        write_result(result, path := Path(folder, "result.json"))
        started = time.monotonic()
        certificate, faults = certify(json.loads(path.read_bytes()), seconds, None, None)
        write_certificate(certificate, folder)
        made = time.monotonic()
        command = [sys.executable, "-I", "verify.py", "result.json", "certificate.json"]
        try:
            is_verified = not (faults or run(command, cwd=folder, timeout=seconds).returncode)
        except TimeoutExpired:
            is_verified = False
    return {
        "instance": instance.name,
        "jobs": len(instance.jobs),
        "verified": is_verified,
        "solve_seconds": round(result.seconds, 2),
        "making_seconds": round(made - started, 2),
        "checking_seconds": round(time.monotonic() - made, 2),
        "leaves": sum("duals" in step for step in certificate["tree"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part")
    parser.add_argument("--seconds", type=float, default=600)
    part, seconds = vars(parser.parse_args()).values()
    measured(generate(8, rules="carry"), seconds)  # loads the kernels
    measured(generate(8), seconds)
    rows = [shown(measured(instance, seconds)) for instance in instances_of(part)]
    figures = {
        "fronts": len(rows),
        "verified": sum(row["verified"] for row in rows),
        "longest_making": max(row["making_seconds"] for row in rows),
        "longest_checking": max(row["checking_seconds"] for row in rows),
    }
    save(f"certificates_{part}", shown(figures) | {"runs": [r for r in rows if r["jobs"] >= 20]})


if __name__ == "__main__":
    main()
