"""The value of a sequence, and of the moves on it.

The value is the cost, plus a penalty for *time warp* (Nagata, Bräysy and Dullaert 2010), the time
by which items miss their deadlines. Such an item counts as ending at its deadline, so that the
delay does not pass on to the items after it.

A *move* (first, second, third, stop) cuts the sequence before these four positions into segments,
and exchanges the two outer ones:

    ... A B C rest   becomes   ... C B A rest

If B is empty, that takes a block elsewhere. Within a segment all ends shift by the same time, up to
the next pinned item. So sums along the present order estimate a move in constant time, by the
tangent of each segment's value. Costs are convex in working time unless jobs pause, so the estimate
is nearly a lower bound, and only a move that passes it is evaluated item by item. Where jobs
may wait there is no estimate, and every move takes time linear in the sequence.
"""

from typing import Any

import numpy as np

from metaheur.archive import Archive, insert_point
from metaheur.lean import inlined, lean
from metaheur.rules.arrays import RuleArrays, clock_offset
from metaheur.sequence.items import PASSED_ON, ItemSequence
from metaheur.shop import NEVER, Records, job_cost

Move = tuple[int, int, int, int]
State = tuple[int, int]
"""What an item hands on to the next: the row of set-up times, and its end."""


@inlined
def setup_between(rules: RuleArrays, before: Any, after: Any) -> int:
    """The set-up time between two items, given as `ITEM` or `PLACE` records."""
    return int(rules.setups[before.setup_row, after.family] * after.is_job)


@inlined
def _follow(rules: RuleArrays, row: int, item: Any) -> tuple[int, int]:
    """The set-up time of an item that gets this `row` of them, and the row that it leaves."""
    setup = rules.setups[row, item.family] * item.is_job
    return setup, row if item.setup_row == PASSED_ON else item.setup_row


@inlined
def added_setup(rules: RuleArrays, sequence: ItemSequence, move: Move) -> int:
    """The set-up time that `move` adds, which may be negative.

    It leaves out what changes beyond a delimiter that passes the set-up on, so it is only a filter.
    """
    first, second, third, stop = move
    places = sequence.places
    added = setup_between(rules, places[first - 1], places[third]) - places[third].setup
    added += setup_between(rules, places[second - 1], places[stop]) - places[stop].setup
    added += setup_between(rules, places[stop - 1], places[second if second < third else first])
    if second < third:
        added += setup_between(rules, places[third - 1], places[first]) - places[second].setup
    return int(added - places[first].setup)


@inlined
def is_valid(sequence: ItemSequence, move: Move) -> bool:
    """Whether the cuts are in order among the movable items, and no delimiter passes another."""
    first, second, third, stop = move
    if not 0 < first < second <= third < stop <= sequence.stop:
        return False
    places = sequence.places
    in_a = places[second - 1].delimiters - places[first - 1].delimiters
    in_c = places[stop - 1].delimiters - places[third - 1].delimiters
    in_all = places[stop - 1].delimiters - places[first - 1].delimiters
    return bool(in_a + in_c == 0 or max(in_a, in_c) == in_all)


@inlined
def value_after(rules: RuleArrays, sequence: ItemSequence, move: Move, threshold: float) -> float:
    """The value after `move`, or infinity if its estimate is above `threshold`."""
    if rules.step:
        write_trial(sequence, move, 0, len(sequence.places))
        return _value_with_waits(rules, sequence)
    first, second, third, stop = move
    places = sequence.places
    opening = places[first - 1]
    count = len(places)
    start = opening.setup_row, opening.end
    of_c, state = _estimate(rules, sequence, third, stop, start)
    of_b, state = _estimate(rules, sequence, second, third, state)
    of_a, state = _estimate(rules, sequence, first, second, state)
    of_rest, state = _estimate(rules, sequence, stop, count, state)
    slack = threshold - opening.value - of_c - of_b - of_a - of_rest
    if slack < 0:
        return np.inf
    slack, state = _subtract(rules, sequence, third, stop, start, slack + of_c)
    slack, state = _subtract(rules, sequence, second, third, state, slack + of_b)
    slack, state = _subtract(rules, sequence, first, second, state, slack + of_a)
    slack, state = _subtract(rules, sequence, stop, count, state, slack + of_rest)
    return threshold - slack


@inlined
def append(rules: RuleArrays, item: Any, setup: int, ready: int) -> tuple[int, int, float]:
    """The end, the time warp and the value of an item whose set-up starts at `ready`."""
    unhindered = ready + setup + item.length
    time_warp = max(0, unhindered - item.deadline)
    end = max(unhindered - time_warp, item.release + item.length)
    cost = job_cost(item, end + clock_offset(rules, end) * item.is_job) + rules.setup_cost * setup
    return end, time_warp, cost + item.weight * time_warp


@inlined
def _estimate(
    rules: RuleArrays, sequence: ItemSequence, first: int, stop: int, state: State
) -> tuple[float, State]:
    """Estimate the value of the segment from `first` to just before `stop`, and the state after it.

    The segment starts from `state`.
    """
    places = sequence.places
    row, end = state
    total = 0.0
    while first < stop:
        place = places[first]
        item = sequence.items[place.item]
        setup, row = _follow(rules, row, item)
        end, _, value = append(rules, item, setup, end)
        shift = end - place.end
        total += value
        first += 1
        if item.is_job or row == place.setup_row:
            first = min(stop, place.next_pinned) if shift else stop
            last = places[first - 1]
            total += last.value - place.value + shift * (last.slope - place.slope)
            end = last.end + shift
            row = last.setup_row
    return total, (row, end)


@inlined
def _subtract(
    rules: RuleArrays, sequence: ItemSequence, first: int, stop: int, state: State, slack: float
) -> tuple[float, State]:
    """Subtract the exact value of a segment, given as for `_estimate`, from `slack`.

    Returns the rest and the state after the segment. The rest is minus infinity as soon as the
    estimate for the remaining items exceeds it.
    """
    places = sequence.places
    last = places[stop - 1]
    row, end = state
    has_same_setups = False
    for position in range(first, stop if slack > -np.inf else first):
        place = places[position]
        item = sequence.items[place.item]
        setup = place.setup
        if not has_same_setups:
            setup, row = _follow(rules, row, item)
            has_same_setups = row == place.setup_row
        end, _, value = append(rules, item, setup, end)
        slack -= value
        shift = end - place.end
        if not has_same_setups:
            continue
        if shift == 0:
            return slack - (last.value - place.value), (last.setup_row, last.end)
        if shift > 0 or place.next_pinned >= stop:
            slope = places[min(stop, place.next_pinned) - 1].slope - place.slope
            if slack < last.value - place.value + shift * slope:
                return -np.inf, (row, end)
    return slack, (last.setup_row if has_same_setups else row, end)


@inlined
def present_value(rules: RuleArrays, sequence: ItemSequence) -> float:
    """The value of the sequence as it is."""
    if rules.step:
        write_trial(sequence, (0, 0, 0, 0), 0, len(sequence.places))
        return _value_with_waits(rules, sequence)
    return float(sequence.places[len(sequence.places) - 1].value)


@lean
def _value_with_waits(rules: RuleArrays, sequence: ItemSequence) -> float:
    """The value of `sequence.trial` if each job waits as long as that makes no job tardy.

    That is the best timing where tardiness costs far more than earliness, and else a good one.
    """
    items = sequence.items
    trial = sequence.trial
    wait_until = sequence.wait_until
    latest = NEVER
    for position in range(len(trial) - 1, 0, -1):
        item = items[trial[position]]
        on_time = max(item.target, item.release + item.length) if item.alpha >= 0 else 0
        latest = min(latest if item.is_job else NEVER, on_time, item.deadline) - item.length
        wait_until[position] = latest if item.alpha > 0 and item.is_job else 0
        latest -= setup_between(rules, items[trial[position - 1]], item)
    total = 0.0
    end = sequence.places[0].end
    row = sequence.places[0].setup_row
    for position in range(1, len(trial)):
        item = items[trial[position]]
        setup, row = _follow(rules, row, item)
        start = wait_until[position]
        if start > end + setup:
            past_step = start + clock_offset(rules, start + 1) - rules.wait_offset
            on_grid = start - past_step % rules.step
            end = max(end, on_grid - setup)
        end, _, value = append(rules, item, setup, end)
        total += value
    return total


@inlined
def write_trial(sequence: ItemSequence, move: Move, low: int, high: int) -> None:
    """Write the positions from `low` to just before `high` of the order after `move` to `trial`."""
    first, second, third, stop = move
    for position in range(low, high):
        source = position
        if first <= position < first + stop - third:
            source += third - first
        elif stop - (second - first) <= position < stop:
            source -= stop - second
        elif first <= position < stop:
            source += (second - first) - (stop - third)
        sequence.trial[position] = sequence.places[source].item


@lean
def make_move(rules: RuleArrays, sequence: ItemSequence, move: Move) -> bool:
    """Make `move`, unless it puts too many jobs into a period. Returns whether it was made."""
    first, _, _, stop = move
    places = sequence.places
    trial = sequence.trial
    write_trial(sequence, move, first, stop)
    if places[stop - 1].delimiters > places[first - 1].delimiters and not _has_room(
        sequence, first, stop
    ):
        return False
    for position in range(first, stop):
        places[position].item = trial[position]
    update_places(rules, sequence, first, stop)
    return True


@inlined
def _has_room(sequence: ItemSequence, first: int, stop: int) -> bool:
    """Whether no period has too many jobs if `trial` gives the positions `first` to `stop`."""
    places = sequence.places
    job_count = places[first - 1].job_count
    for position in range(first, len(places) - 1):
        item = sequence.trial[position] if position < stop else places[position].item
        is_job = sequence.items[item].is_job
        if position >= stop and not is_job:
            return True
        job_count = (job_count + 1) * is_job
        if job_count > sequence.capacity:
            return False
    return bool(job_count <= sequence.last_capacity)


@lean
def update_places(rules: RuleArrays, sequence: ItemSequence, first: int, stop: int) -> None:
    """Work out the places anew, after the items at the positions `first` to `stop` have changed."""
    places = sequence.places
    last = len(places) - 1
    for position in range(first, len(places)):
        before = places[position - 1]
        place = places[position]
        item = sequence.items[place.item]
        setup, row = _follow(rules, before.setup_row, item)
        end, time_warp, value = append(rules, item, setup, before.end)
        slope = item.beta if end > item.target else -item.alpha
        job_count = (before.job_count + 1) * item.is_job
        place.setup = setup
        is_same = end == place.end and job_count == place.job_count and row == place.setup_row
        if position >= stop and is_same:
            # From here on all items are as they were, and only the sums before them differ.
            last = position
            _add_to_sums(
                places,
                position,
                before.time_warp + time_warp - place.time_warp,
                before.value + value - place.value,
                before.slope + slope - place.slope,
            )
            break
        sequence.positions[place.item] = position
        place.is_job = item.is_job
        place.family = item.family
        place.setup_row = row
        place.end = end
        place.job_count = job_count
        place.delimiters = before.delimiters + 1 - item.is_job
        place.time_warp = before.time_warp + time_warp
        place.value = before.value + value
        place.slope = before.slope + slope
    places[len(places) - 1].next_pinned = len(places)
    for position in range(last, 0, -1):
        before = places[position - 1]
        place = places[position]
        follows = place.end == before.end + place.setup + sequence.items[place.item].length
        pinned = place.next_pinned if follows and place.is_job else position
        if position < first and before.next_pinned == pinned:
            break
        before.next_pinned = pinned


@inlined
def _add_to_sums(places: Records, first: int, time_warp: int, value: float, slope: float) -> None:
    for position in range(first, len(places)):
        places[position].time_warp += time_warp
        places[position].value += value
        places[position].slope += slope


@inlined
def archive_order(sequence: ItemSequence, value: float, found: Archive) -> None:
    """Offer the present order to `found`, unless it misses a deadline.

    If the sequence ends the schedule, orders that end sooner are kept beside cheaper ones.
    """
    last = sequence.places[len(sequence.places) - 1]
    end = last.end * sequence.ends_schedule
    slot = -1 if last.time_warp else insert_point(found, end, round(min(value, NEVER)))
    for position in range(len(sequence.places) if slot >= 0 else 0):
        found.schedules[slot, position] = sequence.places[position].item
