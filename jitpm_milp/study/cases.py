"""The instances of an experiment, each under a name of its own."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from jitpm_milp.files.access import FilePath
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Result
from jitpm_milp.study.sources import instance_files, read_case

Given = Instance | Result | FilePath


class Case(NamedTuple):
    """An instance, and the reference front that came with it, if one did."""

    name: str
    instance: Instance
    reference: Result | None = None

    def record(self) -> dict[str, str | None]:
        """What tells it from any other, for the settings of a store."""
        reference = self.reference
        front = reference and [reference.status, [(p.makespan, p.cost) for p in reference.points]]
        return {
            "name": self.name,
            "data": digest(json.dumps(instance_to_dict(self.instance))),
            "reference": digest(json.dumps(front)) if front else None,
        }


def cases_of(given: Given | Iterable[Given]) -> list[Case]:
    """From instances, results, and the paths of files or folders that hold them."""
    cases: dict[str, Case] = {}
    for item in _loaded(given if isinstance(given, Iterable) else [given]):
        instance, reference = (item.instance, item) if isinstance(item, Result) else (item, None)
        name = stem = instance.name.strip() or "instance"
        repeats = 1
        while name in cases:
            name = f"{stem} ({(repeats := repeats + 1)})"
        cases[name] = Case(name, instance, reference)
    if not cases:
        raise InputError("at least one instance is needed")
    return list(cases.values())


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:16]


def _loaded(given: Iterable[Given]) -> Iterable[Instance | Result]:
    for item in [given] if isinstance(given, str) else given:
        if isinstance(item, Instance | Result):
            yield item
        elif isinstance(item, str | os.PathLike):
            yield from map(read_case, instance_files([Path(item)]))
        else:
            raise InputError(f"an instance, a result or a path is needed, not {item!r:.60}")
