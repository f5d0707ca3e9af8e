"""`jitpm convert`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jitpm_milp.cli.common import command, emit, notify
from jitpm_milp.problem.errors import InputError

if TYPE_CHECKING:
    from jitpm_milp.problem.data.instance import Instance


@command
def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file from OR-Library.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="A folder for one file an instance, or a .json file for a single instance.",
        ),
    ] = None,
    number: Annotated[
        int | None, typer.Option(metavar="N", help="Only this instance, counting from 1.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(metavar="sch|wt|binpack", help="By default told from the name or content."),
    ] = None,
    h: Annotated[
        float | None,
        typer.Option("--h", metavar="X", help="sch: jobs are due at this share of all the work."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="wt: jobs in each instance, if not in the name.")
    ] = None,
) -> None:
    """Turn OR-Library files (sch, wt, binpack) into instances.

    \b
    Examples:
      jitpm convert wt40.txt --out wt40
      jitpm convert sch10.txt --h 0.4 --number 3 --out third.json
    """
    from jitpm_milp.files.instance_json import instance_to_dict
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.files.orlib import read_orlib

    instances = read_orlib(file, kind=kind, h=h, jobs=jobs, notify=notify)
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
        emit(json_text(instance_to_dict(instances[0])))
    else:
        _write(instances, out, file)


def _write(instances: "list[Instance]", out: Path, source: Path) -> None:
    from jitpm_milp.files.atomic import ensure_replaceable
    from jitpm_milp.files.instances import write_instance

    # Names come from the file, and must not lead out of the folder.
    names = [re.sub(r"[^\w.-]|^\.", "_", instance.name)[:100] for instance in instances]
    if len({name.lower() for name in names}) < len(names):
        names = [f"{name}-{number}" for number, name in enumerate(names, 1)]
    paths = [out] if out.suffix.lower() == ".json" else [out / f"{name}.json" for name in names]
    for path in paths:
        ensure_replaceable(path, [source])
    for instance, path in zip(instances, paths, strict=True):
        write_instance(instance, path)
    emit("".join(f"{path}\n" for path in paths))
