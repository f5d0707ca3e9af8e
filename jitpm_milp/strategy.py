"""Which methods an instance gets, and how large their tables, beams and time slices are.

Every such choice is made here, once, in `Strategy.of`. None can make a proof wrong, though the
limits on memory can leave a front unproven. Whether a rule is sound for an instance is another
question, which `problem.data.assumptions` answers.

Every instance gets branch and price. A column is the sequence of jobs in one *slot*, which is a
period of a machine. Each node covers a *range* of makespans. It raises a Lagrangian bound,
enumerates the columns within the gap, and *closes*: a dynamic programme combines them into
schedules. If that takes too many states, it adds cuts, and then branches. Where one machine has
long slots, the time-indexed *network* takes its place in every range that it can hold. The rest
follows from three estimates:

column
    The jobs in a typical full slot. Pricing and enumeration grow exponentially with it.
rows
    The rows of the master problem: one for each job, and one for each slot that the jobs fill.
    The dense LP of the cuts grows with its square, and the gap that closing must cover with it.
entries
    `rows` times `column`, about the non-zeros in a basis. The simplex method grows with these.

For example:

=============================  ===========  ========================================================
Instance                       Duals        Beside branch and price
=============================  ===========  ========================================================
8 jobs, 3 in a slot            simplex      Bin packing
30 such jobs, with shop rules  simplex      The search; packing by pricing
100 jobs, 4 in a slot          simplex      The search; bin packing
1,000 such jobs                smoothed     Those and three heuristics. Gaps are split, not cut.
60 orders, 35 in a slot        subgradient  A primal phase of the search; the network goes first
250 such orders                subgradient  A primal phase of the search; packing by pricing
=============================  ===========  ========================================================

`docs/architecture.md` has, for each method, the work that needs it and what is lost without it.
"""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, takewhile
from typing import Literal, NamedTuple

from jitpm_milp.problem.calendar.timeline import FOREVER
from jitpm_milp.problem.limits import LARGEST_SUM
from jitpm_milp.problem.scaling.ticks import Ticks
from metaheur.anneal.parameters import SearchParameters

LONG_COLUMN = 12
"""With more jobs in a slot, an LP needs too many columns, and few can be enumerated."""

TABLE_ENTRIES = 8_000_000
"""One table of completion bounds takes at most 64 MB."""

MOST_LABELS = 2_000_000
"""About what the widest layer of pricing holds within the limit on memory."""

DENSE_ROWS = 1_500
"""The most rows of the cuts' LP. Its matrices are dense, and separation is cubic in the rows."""

NETWORK_JOBS = 128
"""The network keeps a set of jobs in two words."""

MOST_JOBS_SOON_PROVEN = 60
"""Up to about this size, a front takes seconds. Past it, `check` warns before it solves."""


class TableShape(NamedTuple):
    """The size and strength of pricing's table of completion bounds.

    Loads are rounded to cells of `grain` ticks. A `counted` table also has the number of jobs in
    its state. For each entry, so many of the best `successors` are tried.
    """

    grain: int
    counted: bool
    successors: int


class NetworkSizes(NamedTuple):
    """The sizes of branch and bound on the time-indexed network.

    Attributes
    ----------
    most_vertices, most_arcs
        A range whose graph would be larger is left to branch and price. These take about 0.6 GB
        while it is built, and a pass over them half a second.
    memory
        The most jobs in a neighbourhood. The labels of a vertex grow exponentially with it.
    labels_a_vertex, most_labels
        Past these, labels are merged, which weakens the bound. Two passes take at most 0.4 GB.
    evaluations
        The passes of the bundle method in a round. More gain less than the removal of arcs does.
    states_a_label, most_states
        Closing starts with so many states for each label of a pass, and ends at what memory holds.
    most_tasks
        No more workers are given a range at once, since each on a large graph takes up to 1.5 GB.
    slice_seconds
        At the first attempt, no round begins after this time. It doubles with each attempt.
    """

    most_vertices: int = 8_000_000
    most_arcs: int = 50_000_000
    memory: int = 16
    labels_a_vertex: int = 32
    most_labels: int = 6_000_000
    evaluations: int = 30
    states_a_label: float = 0.15
    most_states: int = 3_000_000
    most_tasks: int = 2
    slice_seconds: float = 1.0


@dataclass(frozen=True)
class Strategy:
    """The methods and sizes for one instance. Times are seconds.

    Attributes
    ----------
    searches, search
        Whether the default search supplies schedules, and its own methods and sizes.
    first_search_seconds, search_seconds
        How long its first run takes. Later ones grow to `search_seconds`, or to a fiftieth of the
        time so far. The primal phase sets their length itself.
    awaits_search
        Whether pricing waits for that first run, as it needs a good schedule to start from.
    proofs_alone_seconds
        For so long, no second search starts while there is something to prove.
    primal_patience
        The primal phase, in which schedules get most of the time, ends when the search has gained
        nothing for so long. It is 0 if there is no such phase.
    proof_share
        In that phase, the seconds that proofs get for each second of the search.
    network
        If set, ranges are solved on the time-indexed network where it holds them, and the
        cheapest point comes first.
    packing
        What finds the least makespan: completion of `bins`, or `pricing` on a copy without costs.
        If None, the formulation is left to find it.
    anneals
        Whether annealing of single points gets a share of the time.
    window_jobs
        The jobs in a window of fix-and-optimise; 0 if that gets no share.
    parts_to_construct
        Into how many parts the Lagrangian heuristic divides a slot's makespans, for each unit of
        effort; 0 if it is off.
    most_slots, most_slots_to_construct, most_slots_to_cut
        Pricing, the Lagrangian heuristic and the cuts take no range that opens more slots.
    table
        The table of completion bounds.
    duals
        What raises the Lagrangian bound: column generation with the `simplex` method or with a
        `smoothed` dual, or the `subgradient` method.
    smooths_when_slow
        Whether the smoothed dual takes over at a node where the simplex method ran out of time.
    prices_links
        Whether the simplex method's LP has the rows that hand a set-up on from slot to slot.
        Without them, each slot is bounded as if it began with the set-up that suits it best.
    buckets
        The buckets of time in the transportation problem.
    guesses_duals, compares_guesses
        Whether a node starts from the duals of that problem, and whether it first prices at several
        such guesses to take the best.
    guesses_for_packing
        Whether it does so even where no schedule is known, for the sake of the ranges that follow.
    least_slots_to_bound
        A range in which so many slots open is bounded before it is split, to tell where to look.
    shortlists_first
        Whether a node's first enumeration takes only the most promising jobs of each slot.
    most_slots_for_every_width, most_slots_to_price_late
        With no more slots, closing may try every width to mend a poor incumbent, and it prices the
        columns that it lacks when it gets to their slot. Both cost time in each slot.
    most_slots_to_close
        With more slots, closing seldom covers a gap, so cuts go on for smaller gains in the bound.
    branches_strongly
        Whether strong branching is used even if some columns within the gap are missing.
    splits_wide_gaps, cuts_wide_gaps
        Whether a gap that is too wide for a proof is first narrowed by the Lagrangian heuristic and
        by splitting its range, and whether closing and cuts are tried once those gain nothing.
    enumerates_full_slots
        Whether all columns are enumerated where the slots must be nearly full.
    node_seconds, slice_seconds
        At the first attempt, how long column generation at one node may take, and after how long a
        tree is suspended. Both double with each attempt.
    quick_seconds
        Repeated searches, annealing and the advice on how to end a run wait this long, since many
        proofs take less. In the primal phase, proofs get this much at the start.
    heuristic_seconds
        How long a task of a heuristic takes at first, so that its schedules show soon.
    pricing_width, closing_widths, cut_widths
        The states in a layer: of pricing at first, and of closing before and after cuts, in the
        order in which they are tried. Each is four to six times the last, so that the narrower
        ones together cost less than the widest.
    packing_widths
        If any, these replace `cut_widths` at the root of a range without a schedule, and all are
        tried. No cost prunes a state there, so a narrow beam says nothing of a wider one.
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
    proof_share: float
    network: NetworkSizes | None
    packing: Literal["bins", "pricing"] | None
    anneals: bool
    window_jobs: int
    parts_to_construct: int
    most_slots: int
    most_slots_to_construct: int
    most_slots_to_cut: int
    table: TableShape
    duals: Literal["simplex", "smoothed", "subgradient"]
    smooths_when_slow: bool
    prices_links: bool
    buckets: int
    guesses_duals: bool
    compares_guesses: bool
    guesses_for_packing: bool
    least_slots_to_bound: int
    shortlists_first: bool
    branches_strongly: bool
    splits_wide_gaps: bool
    cuts_wide_gaps: bool
    enumerates_full_slots: bool
    node_seconds: float
    most_slots_for_every_width: int = 12
    most_slots_to_price_late: int = 130
    most_slots_to_close: int = 24
    slice_seconds: float = 0.1
    quick_seconds: float = 3.0
    heuristic_seconds: float = 1.0
    pricing_width: int = 24
    closing_widths: tuple[int, ...] = (150, 600, 2_500, 10_000)
    cut_widths: tuple[int, ...] = (500, 3_000, 16_000, 80_000)
    packing_widths: tuple[int, ...] = ()
    most_rounds: int = 400

    @classmethod
    def of(cls, ticks: Ticks, is_pattern: bool = True, latest_end: int = FOREVER) -> "Strategy":
        """The strategy for the part of an instance's front that ends by `latest_end`.

        `is_pattern` means branch and price. The position model gets only the search and packing.
        `ticks.rules` is empty for the paper's model, and else names the shop rules in use.
        """
        jobs = ticks.jobs
        column = max(1, ticks.typical_column)
        rows = jobs + jobs // column
        entries = rows * column
        is_long = column > LONG_COLUMN
        is_short = is_pattern and not is_long
        table = _table_shape(ticks)

        # With few sets of jobs, slots and starts, the proof is done before the search has loaded.
        waits = ticks.timeline.longest // ticks.wait_step if ticks.gains_by_waiting else 0
        slots = min(ticks.periods, ticks.timeline.periods_before(latest_end))
        searches = 2**jobs > 2_048 or slots >= 200 or waits >= 2_000
        # The search converges in about this time: 0.25 s at 30 jobs, and 3 s at 200.
        search_seconds = min((jobs / 45) ** 3.5, jobs / 60, 20.0)

        # With set-ups in long slots it takes far longer, and bounds rise too slowly to guide it.
        # So it is in a plant, where closing drowns in equally good ways to share out long columns.
        is_hard = any(map(any, ticks.setup_times)) or ticks.machines
        patience = min((jobs / 20) ** 3, math.inf if is_hard else 1.0)
        is_crowded = column > 8 and jobs > 30 if ticks.machines else is_long
        has_primal_phase = (
            searches and is_pattern and is_crowded and ticks.rules and ticks.has_costs
        )

        # Columns cannot be enumerated in long slots, which under rules begins at about 11 jobs.
        # Where set-ups link slots, their bounds are too weak for all but a small master problem.
        has_many_columns = is_long or (bool(ticks.rules) and column > 10)
        suits_network = has_many_columns or (bool(ticks.resets) and entries > 100)
        network = _network_sizes(ticks) if is_pattern and suits_network else None

        # Branch and price solves a window in about a tenth of a second. Windows pay once the
        # instance is over two of them long. They work slot by slot, so long slots defeat them.
        window_jobs = 56 if ticks.capacity <= 5 else 40
        is_large = is_short and jobs > 2 * window_jobs
        # On a smaller master, column generation converges in a few rounds from any duals.
        guesses_duals = rows > 90

        # On a larger master, closing seldom finds good schedules by itself.
        constructs = is_short and guesses_duals and ticks.has_costs
        constructs &= not (ticks.machines or ticks.resets)

        # Fronts with costs are proven at 100 jobs, and none at 200. This lies between.
        # Beyond it, the aim is close bounds everywhere rather than proofs.
        bounds_first = rows > 190
        # Under rules, closing covers wider gaps, so it is not put off where proofs are in reach.
        splits = bounds_first or (constructs and not ticks.rules)
        # The position model stays clear of pricing, so that it is a second opinion on it. In a
        # large plant, pricing without costs finds no schedule and seldom raises the bound.
        # In long slots, the network finds the least makespan sooner along with its costs.
        packs_by_pricing = is_pattern and not (ticks.machines and guesses_duals)
        packs_by_pricing &= not (network and has_many_columns)
        # Comparing guesses and enumerating over all jobs each price every slot once more.
        is_quick_to_price = rows <= 320
        # The simplex method gives exact duals, but on a larger basis it takes nearly all the time.
        is_smoothed = not is_long and entries > 1_050
        # Machines that are alike all choose the same jobs, so the subgradient method oscillates.
        # With up to so many jobs, an LP does better there even on long columns.
        has_lp = not is_long or (bool(ticks.machines) and jobs <= 60)

        # Where the table rounds loads coarsely, only a beam that holds all labels (sets of jobs)
        # finds the columns that fill a slot. That is worth it if the usual beam is too narrow.
        labels = 0 if is_long else math.comb(jobs, column - 1)

        # Tables by job and slot take 20 MB as flags, and 12 MB as the heuristic's costs.
        most_slots_to_construct = 3_000_000 // jobs
        return cls(
            searches=searches,
            search=search_parameters(ticks),
            first_search_seconds=min(search_seconds, max(3, jobs / 200)),
            search_seconds=search_seconds,
            # The subgradient method takes its step length from a schedule's cost.
            # With thousands of jobs, pricing without a good schedule is too slow.
            awaits_search=is_long or rows - jobs > most_slots_to_construct,
            # On the paper's model, most fronts that can be proven at all take less than this.
            proofs_alone_seconds=10 if is_short and not (is_large or ticks.rules) else 0,
            primal_patience=patience if has_primal_phase else 0,
            # The network's bounds rise fast, and it finds schedules too, so it keeps one worker.
            proof_share=2.0 if network else 0.1,
            network=network,
            packing="bins" if not ticks.rules else "pricing" if packs_by_pricing else None,
            anneals=is_large or (is_short and bool(ticks.rules) and guesses_duals),
            window_jobs=window_jobs if is_large else 0,
            # With many jobs there are fewer parts, so that more slots get a schedule.
            parts_to_construct=max(2, min(8, 2_000 // jobs)) if constructs else 0,
            most_slots=20_000_000 // jobs if jobs * ticks.capacity <= TABLE_ENTRIES else 0,
            most_slots_to_construct=most_slots_to_construct,
            most_slots_to_cut=max(0, DENSE_ROWS - jobs) if has_lp else 0,
            table=table,
            duals="subgradient" if not has_lp else "smoothed" if is_smoothed else "simplex",
            # Where slots must be nearly full, the duals have far to go, and the LP is degenerate.
            smooths_when_slow=constructs,
            prices_links=bool(ticks.resets),
            # Newton's method is cubic in the buckets, and each step reads them for every job.
            buckets=max(8, min(64, jobs // 2, 100_000 // jobs)),
            guesses_duals=guesses_duals,
            compares_guesses=is_quick_to_price,
            guesses_for_packing=bounds_first and ticks.has_costs,
            least_slots_to_bound=1 if bounds_first else 12,
            shortlists_first=not (is_quick_to_price or is_long),
            branches_strongly=not bounds_first,
            splits_wide_gaps=splits and ticks.has_costs and not is_long,
            cuts_wide_gaps=2 * rows <= DENSE_ROWS,
            enumerates_full_slots=table.grain >= 8
            and 3 * cls.closing_widths[0] < labels < MOST_LABELS,
            # A node should get several rounds of pricing, and their time grows with the rows.
            node_seconds=max(1.0, rows / 650),
            # With two slots, closing only pairs each column with its complement, which is quick.
            closing_widths=cls.closing_widths + (60_000,) * (len(ticks.machines) == slots == 2),
            # On several machines, branching hardly shrinks the ways to pack the jobs. Up to this
            # size, the widest beam often holds them all.
            packing_widths=(3_000, 80_000, 500_000) if ticks.machines and jobs <= 25 else (),
        )


def search_parameters(ticks: Ticks) -> SearchParameters:
    """The part of the strategy that steers the default search, in `search` as in `solve`."""
    jobs = ticks.jobs
    # There are jobs² pairs to exchange. The cap is about ten seconds.
    evaluations = min(400_000, 10_000 + 60 * jobs**2)
    # Each point holds a schedule, and all together at most half a million jobs. Under rules a job
    # takes several times as long to check and to write, and many points differ only in their waits.
    points = min(5_000, max(10, 500_000 // jobs))
    if not ticks.is_back_to_back:
        points = min(points, max(30, 40_000 // jobs))
    # In an order book a late tick costs tens of times an early one. The cheapest schedule then has
    # few tardy jobs, costs a hundredth of the shortest, and is the one that planners want most.
    lesser, greater = sorted((sum(map(abs, ticks.earliness_weights)), sum(ticks.tardiness_weights)))
    is_lopsided = greater > 4 * lesser
    if ticks.machines:
        # One annealer does all the work on a plant. Its moves do not reorder periods, so a small
        # plant needs more of them.
        return SearchParameters(
            min(400_000, 3 * evaluations), points, cheapest_share=1 + 2 * is_lopsided
        )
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
    # Annealing alone does better than descent where a family has over two jobs on average.
    has_own_setups = any(map(any, ticks.setup_times)) and 2 * (len(ticks.setup_times) + 1) >= jobs
    # With many families, a job seldom finds its own in another period, and batches must move whole.
    # The annealer over periods cannot do that, though up to 20 jobs it does as well without.
    moves_batches = len(set(ticks.families)) > 8 and jobs > 20 and not is_sequenced
    return SearchParameters(
        evaluations=evaluations,
        most_points=points,
        jobs_per_period=crowd,
        is_lopsided=is_lopsided,
        # The search on one sequence has its own share for the cheapest schedule.
        cheapest_share=int(is_lopsided and not is_sequenced),
        # A window that holds most of the jobs saves no work over annealing them all.
        window_share=0.12 * (jobs > 1.5 * SearchParameters.window_jobs),
        # The share grows with the pairs of jobs in a period, which one descent looks at.
        dynasearch_share=min(4, (crowd / 25) ** 2) * is_sequenced,
        # The more jobs there are, the sooner other periods must have their turn.
        kicks=min(40, max(3, 1_600_000 // jobs**2)),
        # Under rules, moves between two long periods are so slow that one sequence gains far more.
        sequence_share=8 if is_crowded else int(is_sequenced),
        next_fit_share=2 * (moves_batches and not ticks.gains_by_waiting),
        # One descent takes about jobs³ steps, and with waits many more.
        descends=has_own_setups and jobs**3 <= 10**6 and not ticks.gains_by_waiting,
        # For each job and each period, the greedy order looks at all the jobs that are left.
        orders_by_setup=jobs * (jobs + ticks.periods) <= 10**7,
    )


def _network_sizes(ticks: Ticks) -> NetworkSizes | None:
    """None if the network cannot state the instance, or is too large up to the end of its work."""
    if ticks.machines or ticks.limit_binds or not ticks.has_costs or ticks.jobs > NETWORK_JOBS:
        return None
    members = Counter(ticks.families).values()
    arcs_a_position = 2 * ticks.jobs + len(members) ** 2 + sum(size**2 for size in members) // 2
    graphs = NetworkSizes().most_arcs // (ticks.least_loads[-1] * arcs_a_position)
    return NetworkSizes(most_tasks=max(2, graphs // 2)) if graphs else None


def _table_shape(ticks: Ticks) -> TableShape:
    """As fine a table as is quick to fill, whatever the unit of time."""
    jobs = ticks.jobs
    length = ticks.timeline.longest
    capacity = ticks.capacity
    may_be_long = capacity > LONG_COLUMN
    # The more jobs a slot holds, the more of a job's best successors are barred from following it.
    successors = 48 if may_be_long else 6 if capacity > 5 else 3

    # A long slot is bounded nearly as well, and far faster, without counting its jobs. That takes
    # one cell for each load, and a path through it may hold as many jobs.
    fits = length <= min(max(128, 16 * capacity) * capacity, TABLE_ENTRIES // jobs)
    if may_be_long and not ticks.limit_binds and fits and ticks.magnitude < LARGEST_SUM // length:
        # Trying every pair makes the subgradients exact, while a cell takes some microseconds.
        return TableShape(1, False, jobs if jobs**2 <= 25_600 else successors)

    # Each job of a column is rounded by up to a cell, so longer columns get more cells.
    cells = 32 * capacity if may_be_long else 256
    if not ticks.is_back_to_back and length <= 4 * cells:
        cells = length  # only exact loads let the table use adjacent interchange
    cells = max(1, min(cells, TABLE_ENTRIES // (jobs * (capacity + 1))))
    return TableShape(-(-length // cells), True, successors)
