"""Names that every solver takes, and that never collide."""

import re
import unicodedata
from collections.abc import Iterable

from jitpm_milp.problem.data.instance import Instance

_LONGEST_LABEL = 16
"""Leaves room in a name for the component and its other indices. Stored files depend on it."""

_LONGEST_NAME = 80
"""CBC drops all names if one is longer than 100."""


def job_labels(instance: Instance) -> dict[str, str]:
    """Each job's label in a model file, by id.

    If all ids are plain, they are the labels. Otherwise a label is the job's number, followed by
    what is plain of its id.
    """
    ids = [job.id for job in instance.jobs]
    slugs = [re.sub(r"[^A-Za-z0-9]", "", _ascii(text))[:_LONGEST_LABEL] for text in ids]
    if slugs == ids and len({text.lower() for text in ids}) == len(ids):
        return {job: job for job in ids}
    return {job: f"j{at + 1}_{slugs[at]}".rstrip("_") for at, job in enumerate(ids)}


def plain_name(text: str) -> str:
    """`text` in ASCII letters, digits and single underscores."""
    return re.sub(r"[^A-Za-z0-9]+", "_", _ascii(text)).strip("_")[:_LONGEST_NAME]


def made_unique(names: Iterable[str]) -> list[str]:
    """A name that is taken, in any case, gets a number. No plain name has two underscores."""
    counts: dict[str, int] = {}
    unique = []
    for name in names:
        counts[name.lower()] = count = counts.get(name.lower(), 0) + 1
        unique.append(name if count == 1 else f"{name}__{count}")
    return unique


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
