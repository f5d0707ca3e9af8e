"""Follows a sweep: it gathers the notices, and words the line of progress."""

import math
from collections import deque

from jitpm_milp.exact.sweep.front_bounds import FrontBounds, is_proven
from jitpm_milp.exact.sweep.guarantee import guarantee_of, steps_of
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress

_SECONDS_BETWEEN_UPDATES = 0.25
"""Each update works out the guarantee anew, and nobody reads faster."""

FAR_FROM_PROOF = (
    "A proof may take very long. Ctrl-C ends the run with the best plans found so far, and "
    "--time-limit does so after a set time."
)


class Monitor:
    """The sweep's thread calls `note` and `update`. `report` calls back in the caller's thread.

    `notices` holds every notice so far, once and in order. Whoever watches the progress is also
    told how to end the run after `advice_seconds`, which is no notice of the result.
    """

    def __init__(
        self,
        front: FrontBounds,
        progress: OnProgress | None,
        notify: Notify | None,
        advice_seconds: float,
    ) -> None:
        self._advice_due = advice_seconds
        self._front, self._progress, self._notify = front, progress, notify
        self.notices: dict[str, None] = {}
        self._unreported = deque[str]()
        self._state, self._update_due = Progress("starting"), 0.0
        self._shares_proven: list[tuple[float, float]] = []

    def note(self, *notices: str) -> None:
        """Add the notices that are new."""
        for notice in notices:
            if notice not in self.notices:
                self.notices[notice] = None
                self._unreported.append(notice)

    def update(self, seconds: float) -> None:
        """Look at the front, so many `seconds` into the run."""
        self.note(*self._front.notices)
        if self._progress and seconds >= self._update_due:
            self._state = self._described(seconds)
            self._update_due = seconds + _SECONDS_BETWEEN_UPDATES
            is_far = self._state.share is not None and self._state.share < 0.5
            if is_far and seconds >= self._advice_due:
                self._advice_due = math.inf
                self._unreported.append(FAR_FROM_PROOF)

    def report(self) -> None:
        """Pass the new notices and the latest progress to the caller."""
        while self._notify and self._unreported:
            self._notify(self._unreported.popleft())
        if self._progress:
            self._progress(self._state)

    def _described(self, seconds: float) -> Progress:
        front, floor = self._front, self._front.floor()
        if not (points := front.points):
            return Progress("looking for a first schedule")
        proven = sum(is_proven(floor, *point) for point in points)
        least = f"{float(points[-1][1] * front.ticks.cost_unit):,.2f}".removesuffix(".00")
        text = f"least cost {least}, {proven} of {len(points)} points proven"
        share = proven / len(points)
        if guarantee := guarantee_of(points, steps_of(floor, front.latest_end), front.ticks):
            text += f", {math.floor(guarantee.ratio * 10_000) / 100:.2f}% certain"
        self._shares_proven.append((seconds, share))
        then, before = next(entry for entry in self._shares_proven if entry[0] >= seconds / 2)
        if share > before and seconds > 2:
            left = (1 - share) * (seconds - then) / (share - before)
            text += f", {_duration(left)} left at this pace"
        elif seconds > 10:
            text += f", no new proof in {_duration(seconds - then)}"
        return Progress(text, share)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.0f} h"
