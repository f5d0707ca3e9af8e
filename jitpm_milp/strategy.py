"""Which methods an instance gets, and how large their tables, beams and time slices are.

Every such choice is made here, once, in `Strategy.of`. None can change a front or make a proof
wrong: it decides only how soon they come. Whether a rule is sound for an instance is another
question, which `problem.data.assumptions` answers. The choices rest on three estimates:

column
    The jobs in a typical full slot. Pricing and enumeration grow exponentially with it.
rows
    The rows of the master problem: one for each job, and one for each slot that the jobs fill.
    The dense LP of the cuts grows with its square, and the gap that closing must cover with it.
entries
    `rows` times `column`, about the non-zeros in a basis. The simplex method grows with these.

`docs/architecture.md` has, for each method, the work that needs it and what is lost without it.
"""

import math
from dataclasses import dataclass
from itertools import accumulate, takewhile
from typing import Literal, NamedTuple

from jitpm_milp.problem.limits import LARGEST_SUM
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.anneal.parameters import SearchParameters

LONG_COLUMN = 12
"""With more jobs in a slot, an LP needs too many columns, and few can be enumerated."""

TABLE_ENTRIES = 8_000_000
"""One table of completion bounds takes at most 64 MB."""

DENSE_ROWS = 1_500
"""The most rows of the cuts' LP. Its matrices are dense, and separation is cubic in the rows."""


class TableShape(NamedTuple):
    """The size and strength of pricing's table, as the fields of `CompletionBounds`."""

    grain: int
    counted: bool
    successors: int


@dataclass(frozen=True)
class Strategy:
    """The methods and sizes for one instance. Times are seconds.

    Attributes
    ----------
    searches, search
        Whether the default search supplies schedules, and its own methods and sizes.
    first_search_seconds, search_seconds
        How long its first run takes, and how long a later one may grow to.
    awaits_search
        Whether pricing waits for that first run, as it needs a good schedule to start from.
    proofs_alone_seconds
        For so long, no second search starts while there is something to prove.
    primal_patience
        The primal phase, in which schedules get most of the time, ends when the search has gained
        nothing for so long. It is 0 if there is no such phase.
    packing
        What finds the least makespan: completion of `bins`, or `pricing` on a copy without costs.
        If None, the formulation is left to find it.
    anneals, constructs
        Whether annealing of single points, and the Lagrangian heuristic, get a share of the time.
    window_jobs
        The jobs in a window of fix-and-optimise; 0 if that gets no share.
    caps_a_task
        How many schedules one task of the Lagrangian heuristic constructs.
    most_slots, most_slots_to_construct, most_slots_to_cut
        Pricing, the Lagrangian heuristic and the cuts take no range that opens more slots.
    table
        The table of completion bounds.
    duals
        What raises the Lagrangian bound: column generation with the `simplex` method or with a
        `smoothed` dual, or the `subgradient` method.
    buckets
        The buckets of time in the transportation problem.
    guesses_duals
        Whether a node starts from the duals of that problem.
    bounds_first
        Whether the aim is close bounds everywhere rather than proofs. Every range of several slots
        is then bounded before it is split, which tells where to look.
    splits_wide_gaps, cuts_wide_gaps
        Whether a gap that is too wide for a proof is first narrowed by splitting its range, and
        whether closing and cuts are tried on it once that gains nothing.
    enumerates_full_slots
        Whether all columns are enumerated where the slots must be nearly full.
    node_seconds, slice_seconds
        At the first attempt, how long column generation at one node may take, and after how long a
        tree is suspended. Both double with each attempt.
    quick_seconds
        A run is taken for a quick proof for so long. Only then does it search again, anneal, or
        advise on how to end it. In the primal phase, proofs get this much at the start.
    heuristic_seconds
        How long a task of a heuristic takes at first, so that its schedules show soon.
    pricing_width, closing_widths, cut_widths
        The states in a layer: of pricing at first, and of closing before and after cuts, in the
        order in which they are tried. Each is about four times the last, so that the narrower ones
        together cost a third of the widest.
    most_rounds
        The most rounds of column generation at one node. The subgradient method gets four times
        as many, since its rounds need no LP.
    """

    searches: bool
    search: SearchParameters
    first_search_seconds: float
    search_seconds: float
    awaits_search: bool
    proofs_alone_seconds: float
    primal_patience: float
    packing: Literal["bins", "pricing"] | None
    anneals: bool
    constructs: bool
    window_jobs: int
    caps_a_task: int
    most_slots: int
    most_slots_to_construct: int
    most_slots_to_cut: int
    table: TableShape
    duals: Literal["simplex", "smoothed", "subgradient"]
    buckets: int
    guesses_duals: bool
    bounds_first: bool
    splits_wide_gaps: bool
    cuts_wide_gaps: bool
    enumerates_full_slots: bool
    node_seconds: float
    slice_seconds: float = 0.1
    quick_seconds: float = 3.0
    heuristic_seconds: float = 1.0
    pricing_width: int = 24
    closing_widths: tuple[int, ...] = (150, 600, 2_500, 10_000)
    cut_widths: tuple[int, ...] = (500, 3_000, 16_000, 80_000)
    most_rounds: int = 400

    @classmethod
    def of(cls, ticks: Ticks, is_pattern: bool = True) -> "Strategy":
        """The strategy for an instance. Unless it `is_pattern`, only the search helps the model."""
        jobs = ticks.jobs
        column = max(1, ticks.typical_column)
        rows = jobs + jobs // column
        entries = rows * column
        is_long = column > LONG_COLUMN
        is_short = is_pattern and not is_long
        table = _table_shape(ticks)

        # With few sets of jobs, slots and starts, the proof is done before the search has loaded.
        waits = ticks.slots.longest // ticks.wait_step if ticks.gains_by_waiting else 0
        searches = 2**jobs > 2_048 or ticks.periods >= 200 or waits >= 2_000
        # The search converges in about this time: 0.25 s at 30 jobs, and 3 s at 200.
        search_seconds = min((jobs / 45) ** 3.5, jobs / 60, 20.0)

        # With set-ups in long slots it takes far longer, and bounds rise too slowly to guide it.
        patience = min((jobs / 20) ** 3, math.inf if any(map(any, ticks.setup_times)) else 1.0)
        has_primal_phase = searches and is_pattern and is_long and ticks.rules and ticks.has_costs

        # Branch and price solves a window in about a tenth of a second. The heuristics pay once the
        # instance is over two windows long. They work slot by slot, so long slots defeat them.
        window_jobs = 56 if ticks.capacity <= 5 else 40
        is_large = is_short and jobs > 2 * window_jobs
        # On a smaller master, column generation converges in a few rounds from any duals.
        guesses_duals = rows > 90

        # Fronts with costs are proven at 100 jobs, and none at 200. This lies between.
        bounds_first = rows > 190

        # Where the table rounds loads coarsely, only a beam that holds all labels finds the columns
        # that fill a slot. The usual beam holds 450, and memory allows 2,000,000.
        labels = 0 if is_long else math.comb(jobs, column - 1)

        # Tables by job and slot take 20 MB as flags, and 12 MB as the heuristic's costs.
        most_slots_to_construct = 3_000_000 // jobs
        return cls(
            searches=searches,
            search=search_parameters(ticks),
            first_search_seconds=min(search_seconds, max(3, jobs / 200)),
            search_seconds=search_seconds,
            # The subgradient method takes its step length from a schedule's cost.
            awaits_search=is_long or rows - jobs > most_slots_to_construct,
            # On the paper's model, most fronts that can be proven at all take less than this.
            proofs_alone_seconds=10 if is_short and not (is_large or ticks.rules) else 0,
            primal_patience=patience if has_primal_phase else 0,
            # The position model stays clear of pricing, so that it is a second opinion on it.
            packing="bins" if not ticks.rules else "pricing" if is_pattern else None,
            anneals=is_large or (is_short and bool(ticks.rules) and guesses_duals),
            constructs=is_large,
            window_jobs=window_jobs if is_large else 0,
            # A task then takes about as long as a window's.
            caps_a_task=max(1, 800 // jobs),
            most_slots=20_000_000 // jobs if jobs * ticks.capacity <= TABLE_ENTRIES else 0,
            most_slots_to_construct=most_slots_to_construct,
            most_slots_to_cut=0 if is_long else max(0, DENSE_ROWS - jobs),
            table=table,
            duals="subgradient" if is_long else "simplex" if entries <= 1_050 else "smoothed",
            # Newton's method is cubic in the buckets, and each step reads them for every job.
            buckets=max(8, min(64, jobs // 2, 100_000 // jobs)),
            guesses_duals=guesses_duals,
            bounds_first=bounds_first,
            splits_wide_gaps=bounds_first and ticks.has_costs and not is_long,
            cuts_wide_gaps=2 * rows <= DENSE_ROWS,
            enumerates_full_slots=table.grain >= 8 and 450 < labels < 2_000_000,
            # One round of pricing grows with the rows, and a node should get several.
            node_seconds=max(1.0, rows / 650),
        )


def search_parameters(ticks: Ticks) -> SearchParameters:
    """The part of the strategy that steers the default search, in `search` as in `solve`."""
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


def _table_shape(ticks: Ticks) -> TableShape:
    """As fine a table as is quick to fill, whatever the unit of time."""
    jobs = ticks.jobs
    length = ticks.slots.longest
    capacity = ticks.capacity
    is_long = capacity > LONG_COLUMN
    # The more jobs a slot holds, the more of a job's best successors are barred from following it.
    successors = 48 if is_long else 6 if capacity > 5 else 3

    # A long slot is bounded nearly as well, and far faster, without counting its jobs. That takes
    # one cell for each load, and a path through it may hold as many jobs.
    limit_binds = capacity < jobs and ticks.least_loads[capacity + 1] <= length
    fits = length <= min(max(128, 16 * capacity) * capacity, TABLE_ENTRIES // jobs)
    if is_long and not limit_binds and fits and ticks.magnitude < LARGEST_SUM // length:
        # Trying every pair makes the subgradients exact, while a cell takes some microseconds.
        return TableShape(1, False, jobs if jobs**2 <= 25_600 else successors)

    # Each job of a column is rounded by up to a cell, so longer columns get more cells.
    cells = 32 * capacity if is_long else 256
    if not ticks.is_back_to_back and length <= 4 * cells:
        cells = length  # only exact loads let the table use adjacent interchange
    cells = max(1, min(cells, TABLE_ENTRIES // (jobs * (capacity + 1))))
    return TableShape(-(-length // cells), True, successors)
