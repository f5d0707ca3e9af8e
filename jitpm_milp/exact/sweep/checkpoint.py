"""Saves what a long run has found and proven, so that the same command can go on from there."""

import hashlib
import json
import time
from pathlib import Path
from typing import Any

from jitpm_milp.exact.formulation import INFEASIBLE_COST, Bound, Findings
from jitpm_milp.exact.sweep.front_bounds import FrontBounds
from jitpm_milp.files.access import FilePath, read_bytes
from jitpm_milp.files.atomic import ensure_writable, write_atomically
from jitpm_milp.problem.data.fields import all_data, rule_names
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.scaling.ticks import Plan, Ticks
from jitpm_milp.runtime.progress import Notify

FORMAT_VERSION = 2
"""Version 2 adds the starts and machines of jobs. A file without any is written as version 1."""

PROOF_REVISION = 1
"""Raise this when a fault in a proof is mended. The bounds of older checkpoints are then dropped,
and their schedules kept. A checkpoint that names no revision has revision 1."""

SECONDS_BETWEEN_SAVES = 2.0
"""A crash loses no more work than this, and a shorter run leaves no file."""


def subject_of(instance: Instance, prover: str) -> str:
    """A hash of the data and of who made the proofs, so that other runs never inherit them."""
    if rule_names(instance):
        return _digest([prover, all_data(instance)])
    # The paper's instances are known by their ticks, so the unit of time does not matter.
    ticks = Ticks.of(instance)
    machine = ticks.timeline.longest, ticks.timeline.spacing, ticks.capacity
    return _digest([prover, *machine, ticks.paper_fields])


class Checkpoint:
    """One file in `folder`, which is named for its subject. `front` takes what the file holds."""

    def __init__(self, folder: FilePath, front: FrontBounds, prover: str, notify: Notify) -> None:
        ensure_writable(folder)
        self._front, self._subject, self._notify = front, subject_of(front.instance, prover), notify
        self.path = Path(folder) / f"checkpoint-{self._subject[:12]}.json"
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES
        self._earlier = Findings()
        if self.path.exists():
            try:
                self._earlier = self._findings(json.loads(read_bytes(self.path)))
            except InputError:
                raise
            except (ValueError, KeyError, TypeError, RecursionError):
                raise InputError(f"{self.path}: is damaged; remove it to start afresh") from None
            front.enter(self._earlier)
            count = len(self._earlier.plans)
            notify(f"Going on from {self.path}, which holds {count} point{'s' * (count != 1)}.")

    def save_when_due(self) -> None:
        """Save every few seconds, and never for more than a twentieth of the time."""
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """Write the file. A failure is reported, and the run goes on."""
        front, ticks, started = self._front, self._front.ticks, time.monotonic()
        plans, bounds = front.plans(front.schedules), front.proven_bounds()
        # What an earlier run knew past this run's last makespan stays.
        if front.is_sound and front.latest_end < ticks.horizon:
            earlier = self._earlier.plans
            later = (plan for plan in earlier if ticks.objectives(plan)[0] > front.latest_end)
            plans = tuple(dict.fromkeys([*plans, *later]))
            bounds += tuple(b for b in self._earlier.bounds if b.makespan > front.latest_end)
        rows = [[since, end, None if c == INFEASIBLE_COST else c] for end, c, since in bounds]
        content = {
            "subject": self._subject,
            "plans": [list(plan if plan.machines else filter(None, plan)) for plan in plans],
            "bounds": rows,
        }
        head = {
            "format_version": FORMAT_VERSION if ticks.wait_step or ticks.machines else 1,
            "proof_revision": PROOF_REVISION,
        }
        whole = head | {"sha256": _digest(content)} | content
        try:
            write_atomically(self.path, json.dumps(whole, separators=(",", ":")) + "\n")
        except InputError as error:
            self._notify(f"The run goes on, but is not being saved: {error}")
        self._due = time.monotonic() + max(SECONDS_BETWEEN_SAVES, 20 * (time.monotonic() - started))

    def _findings(self, stored: dict[str, Any]) -> Findings:
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: is from a later release of jitpm; upgrade, or remove it"
            )
        content = {key: stored[key] for key in ("subject", "plans", "bounds")}
        if stored["subject"] != self._subject or stored["sha256"] != _digest(content):
            raise ValueError
        plans = tuple(Plan(*map(tuple, fields)) for fields in stored["plans"])
        if stored.get("proof_revision", 1) < PROOF_REVISION:
            return Findings(
                plans, (), f"The proofs in {self.path} were withdrawn, and are made anew."
            )
        rows = stored["bounds"]
        bounds = (Bound(end, INFEASIBLE_COST if c is None else c, since) for since, end, c in rows)
        return Findings(plans, tuple(bounds))


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, separators=(",", ":")).encode()).hexdigest()
