"""What the default search takes from the size of an instance: its methods, and their sizes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParameters:
    """The methods that the default search uses. The defaults suit a small shop.

    A *share* is the part of the budget for one kind of step, where deep annealing has 1. A method
    with a share of 0 never runs, and its kernel is not compiled. Of the shares, a plant has only
    `cheapest_share`.

    Attributes
    ----------
    evaluations
        The budget of a run that is given no limit.
    most_points
        The most schedules in the archive. It needs room for both ends of the front.
    jobs_per_period
        About how many jobs share a period in a short schedule. The more there are, the more
        evaluations a move counts as.
    is_lopsided
        Whether earliness and tardiness weights differ so much that their mean says little. The
        annealer then takes its temperatures from the weights that apply in the schedule at hand.
    cheapest_share
        The share for deep annealing of the cheapest schedule alone.
    window_share, window_jobs
        The share for annealing a few neighbouring periods, and the typical jobs in those.
    dynasearch_share, kicks
        Without shop rules: the share for ordering one period, and the descents in one step.
    dynasearch_jobs
        The most jobs in one dynasearch, whose every pass takes at least their square.
    sequence_share
        Under shop rules: the share of the search on one sequence across periods.
    next_fit_share
        Under shop rules: the share of that search with periods set by next-fit. It ignores waits.
    descends
        Whether iterated descent follows when the first of those has annealed the whole sequence.
    orders_by_setup
        Under shop rules: whether a greedy order by set-up times is among the first orders.
    most_split_work, most_split_bytes
        A split is left out if it would work out more job costs, or need a larger table. By default
        that is some tenths of a second, and 200 MB.
    """

    evaluations: int = 10_000
    most_points: int = 5_000
    jobs_per_period: float = 4
    is_lopsided: bool = False
    cheapest_share: float = 0
    window_share: float = 0.1
    window_jobs: int = 40
    dynasearch_share: float = 1
    kicks: int = 40
    dynasearch_jobs: int = 150
    sequence_share: float = 1
    next_fit_share: float = 1
    descends: bool = True
    orders_by_setup: bool = True
    most_split_work: int = 4 * 10**8
    most_split_bytes: int = 200 * 2**20
