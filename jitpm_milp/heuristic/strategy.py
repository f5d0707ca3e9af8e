"""Which methods of the default search an instance gets, and why."""

from itertools import accumulate, takewhile

from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.anneal.parameters import SearchParameters


def search_parameters(ticks: Ticks) -> SearchParameters:
    """The methods and sizes for `ticks`, from the work and the memory that each would take."""
    jobs = ticks.jobs
    timeline = ticks.timeline
    # A short schedule has periods for all the work, for all the jobs, and for the last release.
    rooms = accumulate(map(timeline.length, range(ticks.periods)))
    periods = max(
        1 + len(list(takewhile(lambda room: room < ticks.least_loads[-1], rooms))),
        jobs / ticks.capacity,
        timeline.periods_before(max(ticks.release_dates) + 1),
    )
    crowd = jobs / periods
    # A move between two periods reorders both. Where they are long, or there is only one, it pays
    # to work on the sequence itself.
    is_crowded = crowd > 8
    is_sequenced = is_crowded or periods == 1
    # Each point holds a schedule, and all together at most half a million jobs. Under rules a job
    # takes several times as long to check and to write, and many points differ only in their waits.
    points = min(5_000, max(10, 500_000 // jobs))
    if not ticks.is_back_to_back:
        points = min(points, max(30, 40_000 // jobs))
    # Annealing alone does better than descent where a family has over two jobs on average.
    has_own_setups = any(map(any, ticks.setup_times)) and 2 * (len(ticks.setup_times) + 1) >= jobs
    return SearchParameters(
        # There are jobs² pairs to exchange. The cap is about ten seconds.
        evaluations=min(400_000, 10_000 + 60 * jobs**2),
        most_points=points,
        jobs_per_period=crowd,
        # A window that holds most of the jobs saves no work over annealing them all.
        window_share=0.12 * (jobs > 1.5 * SearchParameters.window_jobs),
        # The share grows with the pairs of jobs in a period, which one descent looks at.
        dynasearch_share=min(4, (crowd / 25) ** 2) * is_sequenced,
        # The more jobs there are, the sooner other periods must have their turn.
        kicks=min(40, max(3, 1_600_000 // jobs**2)),
        # Under rules, moves between two long periods are so slow that one sequence gains far more.
        sequence_share=8 if is_crowded else is_sequenced,
        # One descent takes about jobs³ steps, and with waits many more.
        descends=has_own_setups and jobs**3 <= 10**6 and not ticks.gains_by_waiting,
        # For each job and each period, the greedy order looks at all the jobs that are left.
        orders_by_setup=jobs * (jobs + ticks.periods) <= 10**7,
    )
