"""How quickly jitpm starts, reads, refuses and shows: `python -m benchmarks.files`."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.harness import in_fresh_process, save, verdict

_STEP_THROUGH = """async () => {
  const times = [];
  for (let step = 0; step < 40; step++) {
    const start = performance.now();
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft", bubbles: true}));
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    times.push(performance.now() - start);
  }
  return times;
}"""


def help_seconds() -> float:
    def once() -> float:
        start = time.perf_counter()
        command = [sys.executable, "-m", "jitpm_milp", "--help"]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(11))


def read(path: str) -> dict[str, Any]:
    from jitpm_milp import InputError, read_instance

    start = time.perf_counter()
    try:
        outcome = f"{len(read_instance(path, period_length=99, maintenance_duration=1).jobs)} jobs"
    except InputError as error:
        outcome = str(error).partition(": ")[2]
    return {"seconds": round(time.perf_counter() - start, 2), "outcome": outcome}


def write_inputs(folder: str) -> dict[str, Any]:
    from tests.files.sheets import HEADER, JOBS, text, xlsx

    def table(jobs: int) -> bytes:
        return text(HEADER, *((f"J{n}", 1 + n % 50, n, 1.5, 2) for n in range(jobs))).encode()

    header = ("Order", "Customer", "Qty", "Status", "Time per piece", "Setup", "Due", "Release")
    orders = [
        (f"SO{n}", f"C{n % 300}", 1 + n % 90, "Open", (1 + n % 7) / 10, n % 4, n, n // 2)
        for n in range(100_000)
    ]
    contents = {
        "1,000 jobs.csv": table(1000),
        "100,000 jobs.csv": table(100_000),
        "100,000 orders.csv": text(header, *orders).encode(),
        "1,000,000 jobs.csv": table(1_000_000),
        "65 MB.csv": bytes(65 * 2**20),
        "deep.json": b'{"jobs":' + b"[" * 1_000_000,
        "many values.json": b'{"jobs":[' + b"{}," * 20_000_000 + b"{}]}",
        "far cell.xlsx": xlsx(lambda book: book["S"].cell(10**6, 90, 1), S=[HEADER, *JOBS]),
    }
    for name, content in contents.items():
        Path(folder, name).write_bytes(content)
    return {"names": list(contents)}


def page_figures(folder: Path) -> dict[str, float]:
    from jitpm_milp import write_folder
    from tests.browser import chromium
    from tests.report.samples import ladder

    result, start = ladder([f"J{n}" for n in range(200)], 200), time.perf_counter()
    write_folder(result, folder)
    written, page = time.perf_counter() - start, folder / "report.html"
    with chromium() as browser:
        tab, start = browser.new_page(), time.perf_counter()
        tab.goto(f"{page.as_uri()}#point=100")
        opened, steps = time.perf_counter() - start, tab.evaluate(_STEP_THROUGH)
    return {
        "seconds to write the folder": round(written, 2),
        "kilobytes": round(page.stat().st_size / 1000),
        "seconds to open": round(opened, 2),
        "milliseconds a step": round(statistics.median(steps)),
    }


def main() -> None:
    seconds = help_seconds()
    figures: dict[str, Any] = {
        "help": verdict("--help in 0.3 s", f"{seconds:.2f} s", seconds < 0.3)
    }
    with tempfile.TemporaryDirectory() as folder:
        # Made elsewhere, since a child inherits its parent's peak of memory.
        for name in in_fresh_process("benchmarks.files", "write_inputs", folder=folder)["names"]:
            figures[name] = in_fresh_process("benchmarks.files", "read", path=f"{folder}/{name}")
            print(name, figures[name], flush=True)
        figures["page of 200 points and 200 jobs"] = page = page_figures(Path(folder))
        print("page", page)
    save("files", figures)


if __name__ == "__main__":
    main()
