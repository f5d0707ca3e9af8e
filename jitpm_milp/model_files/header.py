"""The comment at the top of a model file: for its reader, and for `check --model`."""

import hashlib
import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.problem.data.fields import JOB_NUMBERS, MACHINE_NUMBERS, MACHINES, added_rules
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import exact

FORMAT_VERSION = 3
"""Version 3 is for plants, and 2 for other instances with shop rules. The rest have version 1."""

_WIDTH = 96
"""With its mark, a line of comment is then no wider than the rest of the file."""

_SETTING = re.compile(r"(format_version|data|formulation|objective|periods|custom): (\w+)")
"""A line of the opening comment that is read back."""


class FileHeader(NamedTuple):
    """What a model file stands for. It is `custom` if it came from a model of `build_model`."""

    formulation: str
    objective: str
    periods: int
    custom: bool


def header_lines(
    instance: Instance, header: FileHeader, paragraphs: Sequence[str]
) -> Iterator[str]:
    """The lines of the opening comment: the settings, `paragraphs`, and the labels in names."""
    name = _shown(instance.name) if instance.name else "an instance"
    yield f"A model written by jitpm for {name}."
    version = 3 if instance.machines else 2 if instance.rules else 1
    settings = {"format_version": version, "data": _fingerprint(instance)}
    yield from (f"{key}: {value}" for key, value in (settings | header._asdict()).items())
    for paragraph in paragraphs:
        yield from ("", *textwrap.wrap(paragraph, _WIDTH, subsequent_indent="  "))
    yield ""
    labels = job_labels(instance).items()
    yield from (f"job {label} is {_shown(job)}" for job, label in labels if label != job)
    yield from (f"machine m{n} is {_shown(each.id)}" for n, each in enumerate(instance.machines, 1))


def comments_of(text: str) -> list[str]:
    """The comment lines of an LP or MPS file, without their marks."""
    return [line.strip() for line in re.findall(r"^[\\*] (.*)$", text, re.M)]


def read_header(comments: Sequence[str], instance: Instance) -> FileHeader:
    """The header of a file that was written for `instance`."""
    found = {m[1]: m[2] for line in comments[:20] if (m := _SETTING.fullmatch(line))}
    if found.get("format_version", "1") not in ("1", "2", "3"):
        raise InputError(
            f"this jitpm reads model files up to format {FORMAT_VERSION}; upgrade jitpm"
        )
    if not (
        found.get("formulation") in ("position", "pattern")
        and found.get("objective") in ("cost", "makespan")
        and re.fullmatch(r"[0-9]{1,9}", found.get("periods", ""))
    ):
        raise InputError("this is not a file from jitpm export, or its opening comment was changed")
    if not _is_for(found.get("data"), instance):
        if _is_for(found.get("data"), replace(instance, setups_carry_over="never")):
            raise InputError(
                "this model was exported with set-ups that do not carry over; export it again, "
                "or give --setups-carry-over never"
            )
        raise InputError(
            "this model was exported for another instance, or with its jobs or machines in "
            "another order; give the instance and flags that it was exported with"
        )
    custom = found.get("custom") == "True"
    return FileHeader(found["formulation"], found["objective"], int(found["periods"]), custom)


def with_starts_as_dates(instance: Instance) -> Instance:
    """The same problem as older files have it, with two dates in place of each fixed start."""
    if MACHINES in instance.rules:  # no older file has them, and a job's end depends on its machine
        return instance
    whole = instance.whole
    jobs = list(instance.jobs)
    for at in whole.fixed_starts:
        release = whole.exact_time(whole.release_dates[at])
        deadline = whole.exact_time(whole.deadlines[at] or 0)
        jobs[at] = replace(jobs[at], fixed_start=None, release_date=release, deadline=deadline)
    return replace(instance, jobs=jobs) if whole.fixed_starts else instance


def _is_for(fingerprint: str | None, instance: Instance) -> bool:
    if fingerprint == _fingerprint(instance):
        return True
    return fingerprint == _fingerprint(with_starts_as_dates(instance))


def _fingerprint(instance: Instance) -> str:
    """A hash of the job ids and of every field that defines the problem."""
    rows = [[getattr(instance, name) or 0 for name in MACHINE_NUMBERS]]
    rows += [[getattr(job, name) for name in JOB_NUMBERS] for job in instance.jobs]
    data: list[object] = [list(instance.index_of), [[str(exact(v)) for v in row] for row in rows]]
    data += filter(None, [added_rules(instance)])
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]


def _shown(text: str) -> str:
    """In ASCII on one short line, since readers have fixed buffers."""
    spelt = json.dumps(text).replace("\x7f", r"\u007f")
    return spelt if len(spelt) <= 160 else f'{spelt[:156]}..."'
