"""What changed against the previous plan, in words."""

from jitpm_milp.files.access import listed
from jitpm_milp.problem.answers.changes import JobChange, PlanChanges, as_ordered
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance, Job
from jitpm_milp.problem.numbers import show
from jitpm_milp.report.money import CostFormat
from jitpm_milp.report.wording import MOST_NAMED, counted, date_words, duration_words, printable


def change_sentences(result: Result, number: int) -> list[str]:
    """How the point with this number (from 1) differs from the previous plan, if there is one."""
    if (previous := result.changes) is None:
        return []
    schedule = result.points[number - 1].schedule
    jobs = previous.compare(schedule)
    assumed = set(previous.assumed)
    moved = sorted((job for job in jobs if job.moved_by), key=lambda job: -abs(job.moved_by))
    reassigned = [
        f"{job.job} ({job.came_from} to {row.machine})"
        for job, row in zip(jobs, schedule, strict=True)
        if job.came_from
    ]
    old = [job for job in jobs if job.old_start is not None]
    groups = {
        "Became late": [job.job for job in old if job.is_late and not job.was_late],
        "No longer late": [job.job for job in old if job.was_late and not job.is_late],
        "New": [job.job + " (late)" * job.is_late for job in jobs if job.old_start is None],
        "On another machine": reassigned,
        "Interrupted by a breakdown": previous.interrupted,
        "Moved": [f"{job.job} ({_shift(result.instance, job)})" for job in moved],
        "Out of the old order": previous.reordered(schedule),
        "Fixed": previous.fixed,
        "Done": [job for job in previous.done if job not in assumed],
        "Assumed done": previous.assumed,
        "No longer ordered": previous.dropped,
    }
    count = counted(sum(job.has_moved for job in jobs), "job")
    summary = (
        f"Against point {previous.point} of {previous.source}: {count} moved, "
        f"and {len(groups['Became late']) or 'none'} became late."
    )
    lines = [f"{title}: {listed(ids, MOST_NAMED)}." for title, ids in groups.items() if ids]
    kept = _kept_order_sentence(result, previous, number)
    return [printable(line) for line in (summary, *kept, *lines)]


def shown_jobs(result: Result) -> list[Job]:
    """The instance's jobs for people: a running or frozen one without what holds it in place."""
    fixed = set(result.changes.fixed if result.changes else ())
    return [as_ordered(job, job.id in fixed) for job in result.instance.jobs]


def change_words(result: Result, job: JobChange) -> str:
    """As in 'new', 'frozen' or '2 h later, now late'; empty for a free job that is as it was."""
    instance = result.instance
    is_running = instance.jobs[instance.index_of[job.job]].status == "running"
    if job.old_start is None:
        return "new" + ", running" * is_running
    fixed = result.changes and job.job in result.changes.fixed
    held = ["running" if is_running or job.old_start < 0 else "frozen"] * bool(fixed)
    timing = "now late" if job.is_late else "no longer late"
    parts = [_shift(instance, job)] * bool(job.moved_by) + [timing] * (job.is_late != job.was_late)
    held += [f"from {job.came_from}"] * bool(job.came_from)
    return ", ".join(held + parts)


def _shift(instance: Instance, job: JobChange) -> str:
    way = "later" if job.moved_by > 0 else "sooner"
    return f"{duration_words(instance, abs(job.moved_by))} {way}"


def _kept_order_sentence(result: Result, previous: PlanChanges, number: int) -> list[str]:
    """What the old order would cost by the end of this point, beside the jobs that it reorders."""
    if previous.kept_order is None or result.method.get("keep_order"):
        return []
    point = result.points[number - 1]
    money = CostFormat.of(result)
    count = len(previous.reordered(point.schedule))
    own = f"This plan costs {money.text(point.cost)}, and "
    own += (
        f"takes {counted(count, 'job')} out of the old order." if count else "keeps the old order."
    )
    if not count:
        return [own]
    if not previous.kept_order:
        return [f"{own} No plan in that order was found."]
    in_time = [pair for pair in previous.kept_order if pair[0] <= point.makespan]
    makespan, cost = in_time[-1] if in_time else previous.kept_order[0]
    end = date_words(result.instance, makespan) or show(makespan)
    later = "" if in_time else f", and end only at {end}"
    return [f"{own} Keeping it (--keep-order) would cost {money.text(cost)}{later}."]
