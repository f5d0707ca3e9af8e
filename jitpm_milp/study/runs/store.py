"""A folder that keeps the record of each run at once and whole, under one set of settings."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from jitpm_milp.files.access import FilePath, faults_at, listed
from jitpm_milp.files.atomic import ensure_replaceable, write_atomically
from jitpm_milp.files.jsontext import check_version, json_text, plain, read_json
from jitpm_milp.files.tables.writing import csv_text
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import Figure
from jitpm_milp.study.compact import FORMAT_VERSION
from jitpm_milp.study.problems import digest

SETTINGS_FILE = "settings.json"
"""What a study was begun with, and must go on with."""

Record = dict[str, Any]
"""A compact result or a `failure`. That of a run which is still to do is empty."""

Pairs = list[tuple[Figure, Figure]]


def failure(error: str, **more: Any) -> Record:
    """The record of a run that failed."""
    return {"status": "failed", "error": error, **more}


def points_of(record: Record) -> Pairs:
    """The (makespan, cost) pairs; none for a run that is missing or failed."""
    return [(point["makespan"], point["cost"]) for point in record.get("points", ())]


def status_of(record: Record) -> str:
    """A run's status in tables: `ok`, `failed` or `missing`."""
    return "failed" if "error" in record else "ok" if record else "missing"


def spent_by(record: Record) -> dict[str, Any]:
    """The `evaluations` and `seconds` of a run, each None where the record has none."""
    evaluations = record.get("method", {}).get("evaluations")
    return {"evaluations": evaluations, "seconds": record.get("seconds")}


class Store:
    """`settings.json`, and one file a run under `runs`."""

    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder)

    def claim(self, settings: Mapping[str, Any], outputs: Collection[str]) -> None:
        """Store `settings`, and check that the files named in `outputs` can be written.

        A folder that was begun with other settings, or that holds other work, is refused.
        """
        wanted = plain({"format_version": FORMAT_VERSION, **settings})
        if begun := (self.folder / SETTINGS_FILE).exists():
            if changes := [*_differences(self.settings(), wanted, "")]:
                raise InputError(
                    f"{self.folder}: was begun with other settings: {listed(changes, 4)}; "
                    f"repeat those in its {SETTINGS_FILE}, or choose another folder"
                )
        elif taken := [name for name in (*outputs, "runs") if (self.folder / name).exists()]:
            raise InputError(
                f"{self.folder}: already holds {listed(taken)} of some other work; "
                "choose another folder"
            )
        for name in outputs:
            ensure_replaceable(self.folder / name)
        if not begun:
            write_atomically(self.folder / SETTINGS_FILE, json_text(wanted))

    def settings(self) -> dict[str, Any]:
        data = plain(read_json(path := self.folder / SETTINGS_FILE))
        with faults_at(path):
            if not isinstance(data, dict) or "command" not in data:
                raise InputError("these are not the settings of a study; choose another folder")
            check_version(data, FORMAT_VERSION)
        return data

    def put(self, key: str, record: Record) -> None:
        text = json_text({"format_version": FORMAT_VERSION} | record)
        write_atomically(self.folder / key, text)

    def get(self, key: str) -> Record:
        """Empty if the run is missing or damaged, so that it is done again."""
        try:
            record = json.loads((self.folder / key).read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        return record if _is_whole(record) else {}

    def write_outputs(
        self, tables: Mapping[str, Any], page: str, files: Mapping[str, str | bytes]
    ) -> None:
        """Write each data frame as NAME.csv, the report, and `files` by their relative path."""
        for name, content in files.items():
            write_atomically(self.folder / name, content)
        for name, table in tables.items():
            rows = table.astype(object).itertuples(index=False, name=None)
            write_atomically(self.folder / f"{name}.csv", csv_text(list(table.columns), rows))
        write_atomically(self.folder / "report.html", page)


def run_key(*parts: str) -> str:
    """A run's path inside the folder. Different parts give different paths on any system."""
    return "/".join(["runs", *map(file_name, parts)]) + ".json"


def file_name(text: str) -> str:
    """A name for a file that is safe on any system, and differs for different texts."""
    # Short enough that a whole path stays within what Windows allows.
    tidy = re.sub(r"[^a-z0-9-]+", "_", text.lower())[:40]
    return text if tidy == text else f"{tidy}_{digest(text)[:8]}"


def _is_whole(record: Any) -> bool:
    if not isinstance(record, dict) or record.get("format_version") != FORMAT_VERSION:
        return False
    if record.get("status") == "failed":
        return "error" in record
    return all(key in record for key in ("status", "seconds", "method", "points"))


def _differences(old: Any, new: Any, place: str) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        keys = ["command"] if old.get("command") != new.get("command") else old | new
        for key in keys:
            yield from _differences(old.get(key), new.get(key), f"{place} {key}".strip())
    elif isinstance(old, dict | list) or isinstance(new, dict | list):
        yield f"other {place}"
    else:
        yield f"{place} was {json.dumps(old)}, not {json.dumps(new)}"
