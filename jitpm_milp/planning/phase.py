"""What repeats on a machine keeps its times from the earlier plan, and is not counted anew."""

from fractions import Fraction
from typing import Any

from jitpm_milp.files.access import Notify
from jitpm_milp.planning.previous import Clocks
from jitpm_milp.problem.calendar.spans import Span
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.data.per_machine import by_id, with_machine_rules
from jitpm_milp.problem.notices import warning
from jitpm_milp.problem.numbers import exact


def in_phase(orders: Instance, old: Instance, clocks: Clocks, notify: Notify) -> Instance:
    """`orders` with each machine's periodic maintenance and wait steps where `old` had them."""
    machines = by_id(old)
    notices: dict[str, None] = {}

    def kept(own: Instance) -> dict[str, Any]:
        if (before := machines.get(own.machine_id)) is None:
            return {}
        if rules := _maintenance(own, before, clocks):
            notices["the periodic maintenance keeps its times from the previous plan"] = None
        if own.wait_step and before.wait_step:
            offset = clocks.new(before.wait_offset) % exact(own.wait_step)
            if offset != exact(own.wait_offset):
                rules["wait_offset"] = offset
                notice = "the wait steps keep their times from the previous plan"
                doubt = warning(f"{notice}, and not those of the orders' wait_offset")
                notices[doubt if own.wait_offset else notice] = None
        return rules

    orders = with_machine_rules(orders, kept)
    for notice in notices:
        notify(notice)
    return orders


def _maintenance(own: Instance, before: Instance, clocks: Clocks) -> dict[str, Any]:
    """The fields that put the periodic maintenance of `own` where it was `before`, if it is not."""
    if own.period_length is None:
        return {}
    length = exact(own.period_length)
    stop = exact(own.maintenance_duration)
    cycle = length + stop
    scale = before.whole.time_scale
    for start, end, every in reversed(before.whole.maintenance):
        sizes = [clocks.factor * time / scale for time in (end - start, every or 0)]
        if sizes == [stop, cycle]:
            first = clocks.new(Fraction(start, scale)) % cycle
            if first == length % cycle:
                return {}
            maintenance = (*own.maintenance, Span(first, first + stop, cycle))
            return {"period_length": None, "maintenance_duration": None, "maintenance": maintenance}
    return {}
