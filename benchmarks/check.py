"""`python -m benchmarks.check`: 1,000 schedules of 100 jobs against a given reference."""

import json
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks.harness import save, verdict
from jitpm_milp import Instance, Point, Result, Schedule, generate, write_instance, write_result
from jitpm_milp.files.result_tables import schedules_csv
from jitpm_milp.problem.answers.front import non_dominated

SCHEDULES, JOBS, RUNS, TARGET_SECONDS = 1000, 100, 3, 5


def random_schedule(instance: Instance, rng: random.Random) -> Schedule:
    periods: list[list[str]] = [[]]
    room = instance.period_length
    for job in rng.sample(instance.jobs, len(instance.jobs)):
        if job.processing_time > room or len(periods[-1]) == instance.max_jobs_per_period:
            periods, room = [*periods, []], instance.period_length
        periods[-1].append(job.id)
        room -= job.processing_time
    return Schedule(instance, periods)


def in_quarters(instance: Instance) -> Instance:
    jobs = [
        replace(job, processing_time=job.processing_time / 4, due_date=job.due_date / 4)
        for job in instance.jobs
    ]
    length, pause = instance.period_length / 4, instance.maintenance_duration / 4
    return replace(instance, jobs=jobs, period_length=length, maintenance_duration=pause)


def write_files(instance: Instance, folder: Path) -> None:
    rng = random.Random(1)
    schedules = [random_schedule(instance, rng) for _ in range(SCHEDULES)]
    front = Result(instance, "heuristic", tuple(map(Point, schedules)))
    write_instance(instance, folder / "instance.json")
    write_result(front, folder / "front.json")
    (folder / "front.csv").write_text(schedules_csv(front), encoding="utf-8")
    reference = replace(front, points=tuple(map(Point, non_dominated(schedules))))
    write_result(reference, folder / "reference.json")


def seconds_to_check(folder: Path, front: str) -> float:
    """From the start of the command to its exit."""
    arguments = ["check", "instance.json", front, "--reference", "reference.json", "--json"]
    started = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "jitpm_milp", *arguments],
        cwd=folder,
        capture_output=True,
        check=True,
    )
    seconds, answer = time.perf_counter() - started, json.loads(done.stdout)
    assert len(answer["points"]) == SCHEDULES and answer["indicators"]["share_found"] == 1
    return seconds


def main() -> None:
    whole, targets = generate(JOBS), []
    for data, instance in (("whole numbers", whole), ("decimals", in_quarters(whole))):
        with tempfile.TemporaryDirectory() as folder:
            write_files(instance, Path(folder))
            for front in ("front.csv", "front.json"):
                seconds = median(seconds_to_check(Path(folder), front) for _ in range(RUNS))
                claim = f"{front}, {data}: under {TARGET_SECONDS} s"
                targets.append(verdict(claim, f"{seconds:.2f} s", seconds < TARGET_SECONDS))
    save("check", {"schedules": SCHEDULES, "jobs": JOBS, "runs": RUNS, "targets": targets})


if __name__ == "__main__":
    main()
