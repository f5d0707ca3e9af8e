"""OR-Library's `sch`, `wt` and `binpack` files as instances."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from jitpm_milp.files.access import FilePath, Notify, faults_at, quoted, read_bytes
from jitpm_milp.files.encodings import decode
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.limits import MAX_JOBS
from jitpm_milp.problem.numbers import Number, exact, show, whole_number

KINDS = ("sch", "wt", "binpack")
"""Common due date, weighted tardiness and bin packing, as OR-Library names their files."""
_WT_INSTANCES = 125
"""Each of OR-Library's `wt` files holds this many."""
_NUMBER = re.compile(r"-?[0-9]{1,40}(\.[0-9]{0,40})?")
"""A decimal within the limit on digits."""


def read_orlib(
    path: FilePath,
    *,
    kind: str | None = None,
    h: Number | None = None,
    jobs: int | None = None,
    notify: Notify | None = None,
) -> list[Instance]:
    """Every instance in an OR-Library file, without maintenance time or a job limit.

    Parameters
    ----------
    path
        The file.
    kind
        `sch` (common due date), `wt` (weighted tardiness) or `binpack`; by default told from the
        file's name or content.
    h
        For `sch`: every job is due at floor(h * total processing time); 0.2 by default.
    jobs
        For `wt`, whose files do not say: the jobs in each instance. By default the number in the
        file's name, or what makes 125 instances.
    notify
        Called with what was assumed.
    """
    if kind is not None and kind not in KINDS:
        raise InputError(f"--kind must be one of {', '.join(KINDS)}, not {quoted(kind)}")
    if (share := exact(0.2 if h is None else h, "--h")) < 0:
        raise InputError(f"--h must be 0 or more, not {show(share)}")
    stem = Path(path).stem
    with faults_at(path):
        words = _Tokens(decode(read_bytes(path)))
        kind = kind or _kind_of(stem, words)
        if kind == "sch" and h is None and notify:
            notify(f"{path}: jobs are due at 0.2 of the total processing time; --h sets the share")
        if kind == "wt":
            return list(_tardiness(words, stem, _jobs_in_wt(stem, len(words.all), jobs)))
        instances = [
            _common_due_date(words, f"{stem}-{number}-h{show(share)}", share)
            if kind == "sch"
            else _packing(words)
            for number in range(1, words.count("the number of instances") + 1)
        ]
        if words.taken < len(words.all):
            raise words.fault("there is more after the last instance", words.taken)
        return instances


class _Tokens:
    """The words of a file, taken one by one. `what` names the expected word in a fault."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.all = text.split()
        self.taken = 0

    def word(self, what: str) -> str:
        if self.taken == len(self.all):
            raise InputError(f"the file ends where {what} should be; is it whole?")
        self.taken += 1
        return self.all[self.taken - 1]

    def number(self, what: str) -> Fraction:
        if not _NUMBER.fullmatch(word := self.word(what)):
            raise self.fault(f"{what} must be a number, not {quoted(word)}", self.taken - 1)
        return Fraction(word)

    def count(self, what: str) -> int:
        number = self.number(what)
        if number.denominator > 1 or not 1 <= number <= MAX_JOBS:
            wanted = f"a whole number from 1 to {MAX_JOBS:,}"
            raise self.fault(f"{what} must be {wanted}, not {show(number)}", self.taken - 1)
        return int(number)

    def fault(self, cause: str, index: int) -> InputError:
        start = len(self.text) - len(self.text.split(None, index)[-1])
        return InputError(cause).at(f"line {len((self.text[:start] + '.').splitlines())}")


def _kind_of(stem: str, words: _Tokens) -> str:
    for kind in KINDS:
        if re.match(rf"{kind}(?![a-z])", stem.lower()):
            return kind
    first = [len(line.split()) for line in words.text[:2000].splitlines() if line.strip()][:3]
    if first == [1, 1, 3]:
        return "sch" if _NUMBER.fullmatch(words.all[1]) else "binpack"
    if first and first[0] > 3 and _NUMBER.fullmatch(words.all[0]):
        return "wt"
    raise InputError(f"the kind of file cannot be told; set --kind to one of {', '.join(KINDS)}")


def _jobs_in_wt(stem: str, numbers: int, given: int | None) -> int:
    if given is not None:
        jobs = whole_number(given, "--jobs")
    elif named := re.match(r"wt[-_]?([1-9][0-9]{0,5})", stem.lower()):
        jobs = int(named[1])
    elif numbers and numbers % (3 * _WT_INSTANCES) == 0:
        jobs = numbers // (3 * _WT_INSTANCES)
    else:
        raise InputError("a wt file does not say how many jobs an instance has; set --jobs")
    if not numbers or numbers % (3 * jobs):
        raise InputError(f"{numbers:,} numbers do not make instances of {jobs} jobs; check --jobs")
    return jobs


def _common_due_date(words: _Tokens, name: str, share: Fraction) -> Instance:
    fields = ("a processing time", "an earliness weight", "a tardiness weight")
    rows = [[*map(words.number, fields)] for _ in range(words.count("the number of jobs"))]
    total = sum(row[0] for row in rows)
    due = math.floor(share * total)
    return _instance(name, total, [(p, due, alpha, beta) for p, alpha, beta in rows])


def _tardiness(words: _Tokens, stem: str, jobs: int) -> Iterator[Instance]:
    for number in range(1, len(words.all) // (3 * jobs) + 1):
        times, weights, dates = (
            [words.number(what) for _ in range(jobs)]
            for what in ("a processing time", "a weight", "a due date")
        )
        rows = zip(times, dates, [0] * jobs, weights, strict=True)
        yield _instance(f"{stem}-{number}", sum(times), rows)


def _packing(words: _Tokens) -> Instance:
    name = words.word("an instance's name")
    capacity = words.number("the capacity")
    items = words.count("the number of items")
    words.number("the best known number of bins")
    return _instance(name, capacity, [(words.number("a size"), 0, 0, 0) for _ in range(items)])


def _instance(name: str, length: Number, rows: Iterable[Sequence[Any]]) -> Instance:
    with faults_at(name):
        jobs = [Job(f"J{number}", *row) for number, row in enumerate(rows, 1)]
        return Instance(jobs, length, 0, name=name)
