"""Which jobs cannot move, and why."""

from typing import NamedTuple

from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.numbers import Number


class Fixing(NamedTuple):
    """`reason` is 'running', 'frozen' or 'fixed start'. A job has run `since` then, if known."""

    reason: str
    since: Number | None = None


def fixings(result: Result) -> dict[str, Fixing]:
    """By id, each job whose start is fixed."""
    changes = result.changes
    held = set(changes.fixed if changes else ())
    found = {}
    for job in result.instance.jobs:
        planned = changes.times.get(job.id, (0, 0))[0] if changes else 0
        since = planned if planned < 0 else None
        # Results of format version 2 have no status, and tell by the previous start alone.
        if job.status == "running" or (job.id in held and job.status is None and since):
            began = since if job.actual_start is None else job.actual_start
            found[job.id] = Fixing("running", began)
        elif job.status == "frozen" or job.id in held:
            found[job.id] = Fixing("frozen")
        elif job.fixed_start is not None:
            found[job.id] = Fixing("fixed start")
    return found
