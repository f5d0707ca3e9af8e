"""Instances from files and folders. A result file also brings its front."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from jitpm_milp.files.access import cause_of, faults_at
from jitpm_milp.files.instances import read_instance
from jitpm_milp.files.jsontext import read_json
from jitpm_milp.files.results import result_from_dict
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import Instance
from jitpm_milp.problem.result import Result
from jitpm_milp.study.comparison import study
from jitpm_milp.study.tuning import outcome

_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".xls", ".ods")
_OUR_FILES = {"settings.json", "parameters.json"} | {
    f"{name}.csv" for name in (*study.TABLES, *outcome.TABLES)
}


def instance_files(paths: Iterable[Path]) -> Iterator[Path]:
    """The paths, with each folder replaced by its instance files."""
    for path in paths:
        yield from _files_in(path) if path.is_dir() else [path]


def read_case(path: Path, read: Callable[[Path], Instance] = read_instance) -> Instance | Result:
    """The instance in a file, named after the file if need be; or the result, if it holds one."""
    instance = read(path)
    named = instance if instance.name else replace(instance, name=_plain_stem(path))
    data = read_json(path) if path.suffix.lower() == ".json" and path.is_file() else {}
    if "points" not in data:
        return named
    with faults_at(path):
        result = result_from_dict(data)
    # Flags may have changed the instance, and then the front is not its own.
    return replace(result, instance=named) if result.instance == instance else named


def _files_in(folder: Path) -> list[Path]:
    try:
        files = sorted(filter(_is_instance_file, folder.iterdir()))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {cause_of(error)}") from None
    if folder / "result.json" in files:  # the tables beside it are its output
        return [folder / "result.json"]
    if folder / "settings.json" in files and (folder / "runs").is_dir():  # it is --out too
        files = [file for file in files if file.name not in _OUR_FILES]
    if not files:
        raise InputError(f"{folder}: holds no instance file ({', '.join(_SUFFIXES)})")
    return files


def _is_instance_file(path: Path) -> bool:
    hidden = path.name.startswith((".", "~$"))  # the second is a spreadsheet's lock file
    return path.suffix.lower() in _SUFFIXES and not hidden and ".front" not in path.suffixes


def _plain_stem(path: Path) -> str:
    return path.stem.encode("utf-8", "replace").decode()
