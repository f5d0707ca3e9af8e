"""Run the tuning, the quick study or the full study, and keep its figures.

    python -m benchmarks.study tuning|quick|full --out DIR

The studies are timed from start to exit, so DIR must be new. The tuning can go on in an old one.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import save, verdict
from jitpm_milp.heuristic.parameter_file import read_parameters
from jitpm_milp.study.comparison.measures import CRITERIA

SECONDS = {"quick": 60, "full": 20 * 60}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["tuning", *SECONDS])
    parser.add_argument("--out", type=Path, required=True)
    args = parser.parse_args()
    if args.part != "tuning" and args.out.exists():
        parser.error(f"{args.out} exists, and a study that goes on cannot be timed")
    figures = tuning(args.out) if args.part == "tuning" else study(args.part, args.out)
    save(f"study-{args.part}", figures)


def tuning(out: Path) -> dict[str, Any]:
    timed("tune", "--out", str(out))
    tables = {name: rows(table(out, name)) for name in ("confirmation", "effects")}
    return {"parameters": read_parameters(out / "parameters.json")} | tables


def study(part: str, out: Path) -> dict[str, Any]:
    seconds = timed("benchmark", "--out", str(out), *["--quick"] * (part == "quick"))
    runs = table(out, "runs")
    met = seconds < SECONDS[part] and (runs["status"] == "ok").all()
    claim = f"the {part} study in under {SECONDS[part]} s"
    figures = {"targets": [verdict(claim, f"{len(runs):,} runs in {seconds:.0f} s", met)]}
    return figures if part == "quick" else figures | findings(out, runs)


def findings(out: Path, runs: pd.DataFrame) -> dict[str, Any]:
    runs = runs.assign(shape=runs["instance"].str.split("-").str[1])
    by_size = runs.pivot_table("hypervolume_ratio", ["budget", "entrant"], "jobs", sort=False)
    by_shape = runs.pivot_table("hypervolume_ratio", ["budget", "decoder"], "shape", sort=False)
    nearness = "measure == 'hypervolume_ratio'"
    return {
        "summary": rows(table(out, "summary")),
        "hypervolume_ratio_by_jobs": rows(by_size.reset_index()),
        "hypervolume_ratio_by_shape": rows(by_shape.reset_index()),
        "runs_that_beat_a_proven_front": flattered(runs, table(out, "references")),
        "topsis": rows(table(out, "topsis")[["budget", "group", "entrant", "closeness"]]),
        "friedman": rows(table(out, "friedman").query(nearness)),
        "wilcoxon": rows(table(out, "wilcoxon").query(nearness)),
        "references": rows(table(out, "references")),
    }


def flattered(runs: pd.DataFrame, references: pd.DataFrame) -> dict[str, float]:
    """By metric, the share of runs on equal evaluations that score above the true front."""
    proven = references.query("reference == 'proven'")
    both = runs.query("budget == 'evaluations'").merge(proven, on="instance", suffixes=("", "*"))
    gains = {
        name: (both[name] - both[f"{name}*"]) * (1 if criterion.maximise else -1)
        for name, criterion in CRITERIA.items()
    }
    return {name: round(float((gain > 0).mean()), 4) for name, gain in gains.items()}


def timed(*arguments: str) -> float:
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "jitpm_milp", *arguments], check=True)
    return time.monotonic() - started


def table(out: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(out / f"{name}.csv")


def rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Six digits of each figure, and no empty cells."""
    return [
        {
            key: float(f"{value:.6g}") if isinstance(value, float) else value
            for key, value in row.items()
            if pd.notna(value)
        }
        for row in frame.to_dict("records")
    ]


if __name__ == "__main__":
    main()
