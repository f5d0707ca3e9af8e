"""`jitpm convert`."""

import re
from pathlib import Path
from typing import Any

import jitpm_milp
from jitpm_milp.cli.flags import argument, command, flag
from jitpm_milp.cli.output import emit_instance
from jitpm_milp.cli.terminal import emit, notify
from jitpm_milp.problem.errors import InputError


@command(
    file=argument("FILE", "A file from OR-Library."),
    out=flag(
        "PATH", "A folder for one file an instance, or a .json file for a single instance.", Path
    ),
    number=flag("N", "Only this instance, counting from 1.", int),
    kind=flag("sch|wt|binpack", "By default told from the name or content."),
    h=flag("X", "sch: jobs are due at this share of all the work.", float),
    jobs=flag("N", "wt: jobs in each instance, if not in the name.", int),
)
def convert(file: Path, out: Path | None, number: int | None, **options: Any) -> None:
    """Turn OR-Library files (sch, wt, binpack) into instances.

    \b
    Examples:
      jitpm convert wt40.txt --out wt40
      jitpm convert sch10.txt --h 0.4 --number 3 --out third.json
    """
    from jitpm_milp.files.orlib import read_orlib

    instances = read_orlib(file, notify=notify, **options)
    if number is not None:
        if not 1 <= number <= len(instances):
            raise InputError(f"{file}: --number must be from 1 to {len(instances)}, not {number}")
        instances = [instances[number - 1]]
    if len(instances) > 1 and (out is None or out.suffix.lower() == ".json"):
        raise InputError(
            f"{file}: holds {len(instances)} instances; pick one with --number, "
            "or give --out a folder"
        )
    if out is None:
        emit_instance(instances[0])
    else:
        _write(instances, out, file)


def _write(instances: "list[jitpm_milp.Instance]", out: Path, source: Path) -> None:
    from jitpm_milp.files.atomic import ensure_replaceable

    # Names come from the file, and must not lead out of the folder or be too long for a disk.
    names = [re.sub(r"[^\w.-]|^\.", "_", instance.name)[:100] for instance in instances]
    if len({name.lower() for name in names}) < len(names):
        names = [f"{name}-{number}" for number, name in enumerate(names, 1)]
    paths = [out] if out.suffix.lower() == ".json" else [out / f"{name}.json" for name in names]
    for path in paths:
        ensure_replaceable(path, [source])
    for instance, path in zip(instances, paths, strict=True):
        jitpm_milp.write_instance(instance, path)
    emit("".join(f"{path}\n" for path in paths))
