"""Where a floating-point solver can be trusted to tell one tick from the next."""

from jitpm_milp.exact.position.periods import last_end, longest_period
from jitpm_milp.problem.scaling.ticks import Ticks

MAX_SPREAD = 10**6
"""Between the coefficients of one row. Solvers take a binary within 1e-6 of 1 for 1."""

MAX_PERIOD = 10**5
"""In ticks. A period is the model's big-M, so that tolerance then moves a job by 0.1 at most."""

MAX_COST = 10**8
"""In ticks. Floats then carry the objective to some 1e-8, under a solver's tolerances."""


def why_imprecise(ticks: Ticks, periods: int) -> str | None:
    """Why no solver's proof can be trusted for so many periods, if that is so."""
    end = last_end(ticks, periods)
    reaches = [max(end, abs(due), end - due) for due in ticks.due_dates]
    jobs = zip(ticks.earliness_weights, ticks.tardiness_weights, reaches, strict=True)
    cost = sum(max(abs(alpha), beta) * reach for alpha, beta, reach in jobs)
    sizes = (
        ("a period lasts", longest_period(ticks, periods), "time", MAX_PERIOD),
        ("the times span", max(reaches), "time", MAX_SPREAD - 1),
        ("costs can reach", cost, "cost", MAX_COST),
    )
    for subject, size, kind, limit in sizes:
        if size > limit:
            return (
                f"{subject} {size:,} of the data's smallest steps of {kind}, and a solver's "
                f"tolerances can tell only {limit:,} apart"
            )
    return None
