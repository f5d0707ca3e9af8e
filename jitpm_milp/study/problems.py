"""The test problems of an experiment, from objects, files and folders.

A result stands for its instance, and brings its front as the reference.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from jitpm_milp.files.access import FilePath, cause_of, faults_at
from jitpm_milp.files.instance_json import instance_to_dict
from jitpm_milp.files.instances import read_instance
from jitpm_milp.files.jsontext import read_json
from jitpm_milp.files.results import result_from_dict
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.facts import with_facts
from jitpm_milp.problem.data.fields import added_rules
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.outcomes import OUTPUT_FILES

_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods")
"""The endings of the files in a folder that are taken for instances."""

_OUTPUT_FILES = {"settings.json"}.union(*OUTPUT_FILES.values())
"""The files of a study, which are no instances if they share a folder with some."""

Given = Instance | Result | FilePath


class BenchmarkProblem(NamedTuple):
    """An instance, and the reference front that came with it, if one did.

    `file` is the stem of the file that it was read from.
    """

    name: str
    instance: Instance
    reference: Result | None = None
    file: str = ""

    @property
    def names(self) -> list[str]:
        """What a table of runs may call it."""
        return [*dict.fromkeys(filter(None, [self.name, self.file]))]

    def record(self) -> dict[str, str | None]:
        """Its name and the digests of its data and reference, for `settings.json`."""
        reference = self.reference
        front = reference and [reference.status, [(p.makespan, p.cost) for p in reference.points]]
        rules = added_rules(self.instance)
        data = instance_to_dict(self.instance) | ({"rules": rules} if rules else {})
        return {
            "name": self.name,
            "data": digest(json.dumps(data)),
            "reference": digest(json.dumps(front)) if front else None,
        }


def problems_of(
    given: Given | Iterable[Given | BenchmarkProblem], apart_from: Iterable[Any] = ()
) -> list[BenchmarkProblem]:
    """A problem with a unique name for each instance, result, or file of one, that is given.

    In a folder, the paths in `apart_from` are no instances.
    """
    problems: dict[str, BenchmarkProblem] = {}
    for item in _loaded(one_or_many(given), apart_from):
        name = stem = item.instance.name.strip() or "instance"
        repeats = 1
        while name in problems:
            name = f"{stem} ({(repeats := repeats + 1)})"
        problems[name] = item._replace(name=name, instance=with_facts(item.instance))
    if not problems:
        raise InputError("at least one instance is needed")
    return list(problems.values())


def one_or_many(given: Any) -> list[Any]:
    """An argument that may be None, one value or an iterable of values, as a list."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return list(given)


def digest(text: str) -> str:
    """16 hexadecimal digits of the SHA-256 of `text`."""
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:16]


def _loaded(
    given: Iterable[Given | BenchmarkProblem], apart_from: Iterable[Any]
) -> Iterable[BenchmarkProblem]:
    for item in given:
        if isinstance(item, BenchmarkProblem):
            yield item
        elif isinstance(item, Instance):
            yield BenchmarkProblem(item.name, item)
        elif isinstance(item, Result):
            yield BenchmarkProblem(item.instance.name, item.instance, item)
        elif isinstance(item, str | os.PathLike):
            for file in instance_files(Path(item), apart_from):
                yield read_problem(file, read_instance(file))
        else:
            raise InputError(f"an instance, a result or a path is needed, not {item!r:.60}")


def instance_files(path: Path, apart_from: Iterable[Any] = ()) -> list[Path]:
    """The path itself or, if it is a folder, the instance files in it, `apart_from` some paths."""
    if not path.is_dir():
        return [path]
    try:
        files = sorted(filter(_is_instance_file, path.iterdir()))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {cause_of(error)}") from None
    others = {os.path.realpath(one) for one in apart_from if isinstance(one, str | os.PathLike)}
    files = [file for file in files if os.path.realpath(file) not in others]
    if path / "result.json" in files:  # the tables beside it are its output
        return [path / "result.json"]
    if path / "settings.json" in files and (path / "runs").is_dir():  # it is --out too
        files = [file for file in files if file.name not in _OUTPUT_FILES]
    if not files:
        raise InputError(f"{path}: holds no instance file ({', '.join(_SUFFIXES)})")
    return files


def named_problem(path: Path, instance: Instance) -> BenchmarkProblem:
    """The `instance` from a file, named after it if need be."""
    stem = path.stem.encode("utf-8", "replace").decode()
    named = instance if instance.name else replace(instance, name=stem)
    return BenchmarkProblem(named.name, named, None, stem)


def read_problem(path: Path, instance: Instance) -> BenchmarkProblem:
    """`named_problem`, with the file's front if it is a result."""
    problem = named_problem(path, instance)
    named = problem.instance
    data = read_json(path) if path.suffix.lower() == ".json" and path.is_file() else {}
    if "points" not in data:
        return problem
    with faults_at(path):
        result = result_from_dict(data)
    # Flags may have changed the instance, and then the front is not its own.
    is_own = result.instance == instance
    return problem._replace(reference=replace(result, instance=named) if is_own else None)


def _is_instance_file(path: Path) -> bool:
    hidden = path.name.startswith((".", "~$"))  # the second is a spreadsheet's lock file
    return path.suffix.lower() in _SUFFIXES and not hidden and ".front" not in path.suffixes
