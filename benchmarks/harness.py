"""What all benchmarks share: the machine, stored results, targets and fresh processes."""

import json
import os
import platform
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
RESULTS = Path(__file__).parent / "results"
REFERENCE = ROOT / "tests" / "data" / "reference"


def machine() -> str:
    """The processor, the cores that this process may use, and the Python version."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    processor = names[0] if names else platform.processor()
    return f"{processor}, {cores} core(s), Python {platform.python_version()}"


def save(name: str, figures: dict[str, Any]) -> None:
    """Replace the stored results of one benchmark."""
    RESULTS.mkdir(exist_ok=True)
    text = json.dumps({"machine": machine()} | figures, indent=1)
    (RESULTS / f"{name}.json").write_text(text + "\n", encoding="utf-8")


def verdict(claim: str, measured: str, met: bool) -> dict[str, Any]:
    """Print one target beside what was measured, and give both for `save`."""
    print(f"{'met   ' if met else 'MISSED'}  {claim}: {measured}", flush=True)
    return {"target": claim, "measured": measured, "met": bool(met)}


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def in_fresh_process(module: str, function: str, **arguments: Any) -> dict[str, Any]:
    """Call `module.function(**arguments)` in a new process, and add `megabytes` to its dict."""
    code = (
        f"import json, sys; from {module} import {function} as call; "
        "from benchmarks.harness import peak_megabytes; found = call(**json.loads(sys.argv[1])); "
        "print(json.dumps(found | {'megabytes': round(peak_megabytes())}))"
    )
    command = [sys.executable, "-c", code, json.dumps(arguments)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True)
    return dict(json.loads(done.stdout.splitlines()[-1]))
