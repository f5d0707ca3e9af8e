"""What a user should know about an instance that is valid but may not be what was meant."""

from collections.abc import Iterable

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.notices import warning

_MOST_NAMED = 8
"""More names than this would make a notice hard to read."""


def instance_notices(instance: Instance) -> tuple[str, ...]:
    """One sentence for each way in which the jobs' families and the set-up times do not match."""
    used = dict.fromkeys(job.family for job in instance.jobs if job.family is not None)
    if not (named := instance.setup_families):
        return ("The jobs have families, but no set-up times are given.",) if used else ()
    if not used:
        return (warning("No job has a family, so the set-up times have no effect."),)
    notices = []
    if missing := [family for family in used if family not in named]:
        notices.append(
            f"The set-up times do not name the {'family' if len(missing) == 1 else 'families'} "
            f"{listed(missing)}, so no set-up is planned before or after those jobs."
        )
    if loose := [job.id for job in instance.jobs if job.family is None]:
        notices.append(f"Jobs without a family get no set-up before or after: {listed(loose)}.")
    if (initial := instance.initial_family) is not None and initial not in named:
        notices.append(
            f"The set-up times do not name the initial family {listed([initial])}, "
            "so no changeover from it is planned."
        )
    return tuple(map(warning, notices))


def listed(names: Iterable[str]) -> str:
    """The first few names in quotes, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return ", ".join(repr(name[:60]) for name in every[:_MOST_NAMED]) + more
