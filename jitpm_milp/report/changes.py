"""What changed against the previous plan, in words."""

from dataclasses import replace

from jitpm_milp.files.access import listed
from jitpm_milp.problem.answers.changes import JobChange
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.data.pinning import SET_UP
from jitpm_milp.report.wording import MOST_NAMED, counted, duration_words, printable


def change_sentences(result: Result, number: int) -> list[str]:
    """How the point with this number (from 1) differs from the previous plan, if there is one."""
    if (previous := result.changes) is None:
        return []
    jobs = previous.compare(result.points[number - 1].schedule)
    moved = sorted((job for job in jobs if job.moved_by), key=lambda job: -abs(job.moved_by))
    old = [job for job in jobs if job.old_start is not None]
    groups = {
        "Became late": [job.job for job in old if job.is_late and not job.was_late],
        "No longer late": [job.job for job in old if job.was_late and not job.is_late],
        "New": [job.job + " (late)" * job.is_late for job in jobs if job.old_start is None],
        "Moved": [f"{job.job} ({_shift(result.instance, job)})" for job in moved],
        "Fixed": previous.fixed,
        "Done": previous.done,
        "No longer ordered": previous.dropped,
    }
    summary = (
        f"Against point {previous.point} of {previous.source}: {counted(len(moved), 'job')} moved, "
        f"and {len(groups['Became late']) or 'none'} became late."
    )
    lines = [f"{title}: {listed(ids, MOST_NAMED)}." for title, ids in groups.items() if ids]
    return [printable(line) for line in (summary, *lines)]


def shown_jobs(result: Result) -> list[Job]:
    """The instance's jobs for people: a fixed one without the dates and family that hold it."""
    fixed = set(result.changes.fixed if result.changes else ())
    return [
        replace(job, release_date=0, deadline=None, family=ordered_family(job))
        if job.id in fixed
        else job
        for job in result.instance.jobs
    ]


def ordered_family(job: Job) -> str | None:
    """The family of a job as the orders name it, also if the job's set-up is behind it."""
    return job.family and job.family.removesuffix(SET_UP)


def change_words(result: Result, job: JobChange) -> str:
    """As in 'new', 'frozen' or '2 h later, now late'; empty for a free job that is as it was."""
    if job.old_start is None:
        return "new"
    instance = result.instance
    fixed = result.changes and job.job in result.changes.fixed
    held = ["running" if job.old_start < 0 else "frozen"] * bool(fixed)
    timing = "now late" if job.is_late else "no longer late"
    parts = [_shift(instance, job)] * bool(job.moved_by) + [timing] * (job.is_late != job.was_late)
    return ", ".join(held + parts)


def _shift(instance: Instance, job: JobChange) -> str:
    way = "later" if job.moved_by > 0 else "sooner"
    return f"{duration_words(instance, abs(job.moved_by))} {way}"
