"""The periods of a model. A plant's are those of all its machines, numbered by their start."""

from jitpm_milp.problem.scaling.ticks import Ticks


def places_of(ticks: Ticks, periods: int) -> list[tuple[int, int]]:
    """For each of the first so many periods, its machine and its number there. All count from 0."""
    if not ticks.machines:
        return [(0, period) for period in range(periods)]
    return list(ticks.slots.table[["machine", "period"]][:periods].tolist())


def links_of(ticks: Ticks, periods: int) -> dict[int, int]:
    """For each of them (from 0) into which a set-up carries over, the period that leaves it."""
    numbers = {place: number for number, place in enumerate(places_of(ticks, periods))}
    return {
        number: numbers[machine, period - 1]
        for (machine, period), number in numbers.items()
        if (resets := ticks.by_machine[machine].resets) and resets[period] < period
    }


def last_end(ticks: Ticks, periods: int) -> int:
    """The time, in ticks, by which all of them have ended."""
    return max(map(ticks.timeline.end, range(periods) if ticks.machines else [periods - 1]))


def longest_period(ticks: Ticks, periods: int) -> int:
    """The most working time, in ticks, in any of them."""
    return (
        max(map(ticks.timeline.length, range(periods))) if ticks.rules else ticks.timeline.longest
    )
