"""Does jitpm run when installed from a wheel and from git? `python -m benchmarks.files_install`.

Both come from the last commit and go into fresh environments, so this needs the package index.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import ROOT, save, verdict

COMMANDS = (
    "example",
    "solve example.xlsx --period-length 22 --maintenance-duration 2 --max-jobs-per-period 3 "
    "--start 2027-03-15T06:00 --out plan",
    "search example.json --evaluations 2000 --out quick",
    "check example.json quick/schedules.csv",
    "export example.json model.lp",
    "report plan quick --out both.html --gantt gantt.pdf",
)


def failures(requirement: str, folder: Path) -> list[str]:
    """The commands that fail in `folder`, once `requirement` is installed there."""
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([sys.executable, "-m", "venv", programs.parent], check=True)
    subprocess.run([programs / "pip", "install", "-q", "--no-compile", requirement], check=True)
    return [
        command
        for command in COMMANDS
        if subprocess.run(
            [programs / "jitpm", *command.split()], cwd=folder, stdout=subprocess.DEVNULL
        ).returncode
    ]


def main() -> None:
    url, found = f"git+{ROOT.as_uri()}", {}
    with tempfile.TemporaryDirectory() as folder:
        build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, url]
        subprocess.run(build, check=True)
        for name, source in {"wheel": str(next(Path(folder).glob("*.whl"))), "git": url}.items():
            failed = failures(source, Path(folder, name))
            measured = f"{len(COMMANDS) - len(failed)} of {len(COMMANDS)} commands ran"
            found[name] = verdict(f"installed from {name}", measured, not failed)
    save("files_install", found)
    sys.exit(not all(entry["met"] for entry in found.values()))


if __name__ == "__main__":
    main()
