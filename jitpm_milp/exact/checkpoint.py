"""Saves what a long run has found and proven, so that the same command can go on from there."""

import hashlib
import json
import time
from pathlib import Path
from typing import Any

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.ledger import Ledger
from jitpm_milp.files.access import FilePath, read_bytes
from jitpm_milp.files.atomic import ensure_writable, write_atomically
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.ticks import Plan, Ticks
from jitpm_milp.runtime.progress import Notify

FORMAT_VERSION = 1
SECONDS_BETWEEN_SAVES = 2.0


class Checkpoint:
    """One file in `folder`, named for the data in ticks and for who made the proofs.

    So runs on other data, or for a second opinion from another solver, never mix.
    """

    def __init__(self, folder: FilePath, ticks: Ticks, prover: str, say: Notify) -> None:
        ensure_writable(folder)
        data = [ticks.lengths, ticks.due_dates, ticks.earliness_weights, ticks.tardiness_weights]
        self._subject = _digest([prover, ticks.period_length, ticks.cycle, ticks.capacity, data])
        self.path, self._say = Path(folder) / f"checkpoint-{self._subject[:12]}.json", say
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES
        self._earlier = Findings()

    def load(self, ledger: Ledger) -> None:
        if not self.path.exists():
            return
        try:
            self._earlier = self._findings(json.loads(read_bytes(self.path)))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(f"{self.path}: is damaged; remove it to start afresh") from None
        ledger.enter(self._earlier)
        self._say(f"Going on from {self.path}, which holds {len(self._earlier.plans)} points.")

    def save_when_due(self, ledger: Ledger) -> None:
        if time.monotonic() >= self._due:
            self.save(ledger)

    def save(self, ledger: Ledger) -> None:
        """A failure is reported and costs nothing else. Saving takes a twentieth of the time."""
        started = time.monotonic()
        plans, bounds = ledger.plans(ledger.schedules), ledger.facts()
        # What an earlier run knew past this run's last makespan stays.
        last_period = ledger.ticks.periods_by(ledger.latest_end) - 1
        if ledger.is_sound and ledger.latest_end < ledger.ticks.end_of(ledger.ticks.periods):
            later = (plan for plan in self._earlier.plans if plan.periods[-1] >= last_period)
            plans = tuple(dict.fromkeys([*plans, *later]))
            bounds += tuple(b for b in self._earlier.bounds if b.makespan > ledger.latest_end)
        content = {
            "subject": self._subject,
            "plans": plans,
            "bounds": [
                [b.since, b.makespan, None if b.cost == INFEASIBLE_COST else b.cost] for b in bounds
            ],
        }
        whole = {"format_version": FORMAT_VERSION, "sha256": _digest(content)} | content
        try:
            write_atomically(self.path, json.dumps(whole, separators=(",", ":")) + "\n")
        except InputError as error:
            self._say(f"The run goes on, but is not being saved: {error}")
        self._due = time.monotonic() + max(SECONDS_BETWEEN_SAVES, 20 * (time.monotonic() - started))

    def _findings(self, stored: dict[str, Any]) -> Findings:
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: is from a later release of jitpm; upgrade, or remove it"
            )
        content = {key: stored[key] for key in ("subject", "plans", "bounds")}
        if stored["subject"] != self._subject or stored["sha256"] != _digest(content):
            raise ValueError
        return Findings(
            tuple(Plan(tuple(order), tuple(periods)) for order, periods in stored["plans"]),
            tuple(
                Bound(end, INFEASIBLE_COST if c is None else c, since)
                for since, end, c in stored["bounds"]
            ),
        )


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, separators=(",", ":")).encode()).hexdigest()
