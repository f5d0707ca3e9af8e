"""The table of slots, on two machines whose calendars can be followed on paper."""

import pytest

from jitpm_milp.problem.calendar.slots import Slots
from jitpm_milp.problem.calendar.timeline import EqualPeriods, ListedPeriods

# Machine 0 works 0-4, 6-10 and 12-16. Machine 1 works 3-5 and, after a pause, 7-11; then 20-22.
SLOTS = Slots([EqualPeriods(4, 6), ListedPeriods([[(3, 5), (7, 11)], [(20, 22)]])], [2, 9], 3)


def test_slots_are_numbered_by_their_start_across_machines():
    names = ["start", "end", "machine", "period", "predecessor", "working_time", "capacity"]
    assert SLOTS.table[names].tolist() == [
        (0, 4, 0, 0, -1, 4, 2),
        (3, 11, 1, 0, -1, 6, 9),
        (6, 10, 0, 1, 0, 4, 2),
        (12, 16, 0, 2, 2, 4, 2),
        (20, 22, 1, 1, 1, 2, 9),
    ]
    assert [own.tolist() for own in SLOTS.on_machine] == [[0, 2, 3], [1, 4]]


def test_a_slot_opens_one_tick_after_its_start():
    assert [SLOTS.open_by(time) for time in (0, 1, 3, 4, 7, 99)] == [0, 1, 1, 2, 3, 5]
    assert SLOTS.openings(4, 13) == [SLOTS.opening(2), SLOTS.opening(3)] == [7, 13]


def test_a_makespan_cuts_short_every_slot_that_is_under_way():
    assert SLOTS.rooms_by(9).tolist() == [4, 4, 3]
    assert SLOTS.rooms_by(18).tolist() == [4, 6, 4, 4]
    assert SLOTS.clock.time_at(1, 3) == 8


@pytest.mark.parametrize("since", range(24))
def test_the_slots_that_may_end_a_range_are_those_that_overlap_it(since):
    spans = SLOTS.table[["start", "end"]].tolist()
    for epsilon in range(since, 24):
        overlapping = [
            s for s, (start, end) in enumerate(spans) if start < epsilon and since <= end
        ]
        assert SLOTS.ending(since, epsilon) == overlapping
