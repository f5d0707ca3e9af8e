"""The comment at the top of a model file: for its reader, and for `check --model`."""

import hashlib
import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jitpm_milp.model_files.labels import job_labels
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.instance import JOB_NUMBERS, Instance
from jitpm_milp.problem.numbers import exact

FORMAT_VERSION = 1
_WIDTH = 96
_SETTING = re.compile(r"(format_version|data|formulation|objective|periods|custom): (\w+)")


class Header(NamedTuple):
    """What a model file stands for."""

    formulation: str
    objective: str
    periods: int
    custom: bool


def header_lines(instance: Instance, header: Header, paragraphs: Sequence[str]) -> Iterator[str]:
    name = _shown(instance.name) if instance.name else "an instance"
    yield f"A model written by jitpm for {name}."
    settings = {"format_version": FORMAT_VERSION, "data": _fingerprint(instance)}
    yield from (f"{key}: {value}" for key, value in (settings | header._asdict()).items())
    for paragraph in paragraphs:
        yield from ("", *textwrap.wrap(paragraph, _WIDTH, subsequent_indent="  "))
    yield ""
    pairs = zip(job_labels(instance), instance.jobs, strict=True)
    yield from (f"job {label} is {_shown(job.id)}" for label, job in pairs if label != job.id)


def comments_of(text: str) -> list[str]:
    return [line.strip() for line in re.findall(r"^[\\*] (.*)$", text, re.M)]


def read_header(comments: Sequence[str], instance: Instance) -> Header:
    """The header of a file that was written for `instance`."""
    found = {m[1]: m[2] for line in comments[:20] if (m := _SETTING.fullmatch(line))}
    if found.get("format_version", str(FORMAT_VERSION)) != str(FORMAT_VERSION):
        raise InputError(f"this jitpm reads model files of format {FORMAT_VERSION}; upgrade jitpm")
    if not (
        found.get("formulation") in ("position", "pattern")
        and found.get("objective") in ("cost", "makespan")
        and re.fullmatch(r"[0-9]{1,9}", found.get("periods", ""))
    ):
        raise InputError("this is not a file from jitpm export, or its opening comment was changed")
    if found.get("data") != _fingerprint(instance):
        raise InputError(
            "this model was exported for another instance, or with the jobs in another order; "
            "give the instance and flags that it was exported with"
        )
    custom = found.get("custom") == "True"
    return Header(found["formulation"], found["objective"], int(found["periods"]), custom)


def _fingerprint(instance: Instance) -> str:
    machine = [instance.period_length, instance.maintenance_duration]
    rows = [[*machine, instance.max_jobs_per_period or 0]]
    rows += [[getattr(job, name) for name in JOB_NUMBERS] for job in instance.jobs]
    data = [[job.id for job in instance.jobs], [[str(exact(v)) for v in row] for row in rows]]
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]


def _shown(text: str) -> str:
    """In ASCII on one short line, since readers have fixed buffers."""
    spelt = json.dumps(text).replace("\x7f", r"\u007f")
    return spelt if len(spelt) <= 160 else f'{spelt[:156]}..."'
