"""`verify`, and the certificate's files."""

import contextlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from jitpm_milp.certificates import checker
from jitpm_milp.files.access import FilePath, faults_at
from jitpm_milp.files.atomic import write_together
from jitpm_milp.files.instance_json import instance_from_dict
from jitpm_milp.files.jsontext import json_text, plain, read_json
from jitpm_milp.files.limits import MAX_RESULT_BYTES
from jitpm_milp.files.results import read_result, result_to_dict
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import show
from jitpm_milp.problem.scaling.ticks import TickUnits
from jitpm_milp.runtime.compilation import compiling_in_background
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress
from jitpm_milp.runtime.stopping import Stop, checked_time_limit, supervise

CERTIFICATE_VERSION = 1
CERTIFICATE_FILE = "certificate.json"
CHECKER_FILE = "verify.py"

_CUSTOM = "the result is for a model with constraints of your own, which no certificate covers"


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true just if `verified` is.

    Attributes
    ----------
    faults
        One sentence for each claim that is false or not proven.
    """

    faults: tuple[str, ...]

    @property
    def verified(self) -> bool:
        """Whether all that the result claims is proven."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.verified


class Certified(NamedTuple):
    """A certificate as JSON, and a sentence for each claim that it is known not to prove."""

    certificate: dict[str, Any]
    faults: list[str]


def verify(
    result: Result | FilePath,
    *,
    anew: bool = False,
    time_limit: float | None = None,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
) -> Verification:
    """Check all that a result claims, with a checker that shares no code with the solver.

    Parameters
    ----------
    result
        A result, its `result.json`, or the folder that holds it. The `certificate.json` beside that
        file is used. If there is none, it is made and written there, with the checker `verify.py`.
    anew
        Make the certificate even if there is one.
    time_limit
        Seconds for making the certificate. What it does not cover by then is among the faults.
    progress, notify
        Called with the state of the run, and with each notice.

    Raises
    ------
    InputError
        If the file cannot be read as a result.
    """
    tell: Notify = notify or (lambda _: None)
    seconds = checked_time_limit(time_limit)
    if isinstance(result, Result):
        data = json.loads(json_text(result_to_dict(result)))
        made = certify(data, seconds, progress, notify)
        return Verification(tuple(made.faults or _checked(data, made.certificate, progress)))
    path = Path(result, "result.json") if os.path.isdir(result) else Path(result)
    if path.name.endswith(".front.json"):  # the bundled fronts, whose schedules are abridged
        return verify(read_result(path), time_limit=seconds, progress=progress, notify=notify)
    data = plain(read_json(path, MAX_RESULT_BYTES))
    if (stored := path.with_name(CERTIFICATE_FILE)).exists() and not anew:
        if faults := _checked(str(path), str(stored), progress):
            tell(f"{stored} was used; --anew makes the certificate again")
        return Verification(tuple(faults))
    with faults_at(path):
        made = certify(data, seconds, progress, notify)
    if made.certificate["tree"] or not made.faults:  # else the result itself is at fault
        try:
            write_certificate(made.certificate, path.parent)
            tell(f"wrote {stored} and {path.with_name(CHECKER_FILE)}")
        except InputError as error:
            tell(f"the certificate is checked, but not saved: {error}")
    return Verification(tuple(made.faults or _checked(str(path), made.certificate, progress)))


def certify(
    result: Any, seconds: float | None, progress: OnProgress | None, notify: Notify | None
) -> Certified:
    """Make the certificate for a `result` in JSON's own types, within so many `seconds`."""
    from jitpm_milp.certificates.making import ProofMaker

    if not isinstance(result, dict) or "points" not in result:
        raise InputError('this is not a result of solve or search: it has no "points"')
    with faults_at("instance"):
        instance = instance_from_dict(result.get("instance"))
    units = TickUnits.of(instance)
    head = {name: str(unit) for name, unit in units._asdict().items()}
    certificate: dict[str, Any] = {"certificate_version": CERTIFICATE_VERSION, **head, "tree": []}
    try:
        problem = checker.Problem(result["instance"], *units)
        if not (claims := checker.claims_of(problem, result)):
            return Certified(certificate, [])
        prover = _TrustingProver(problem, claims)
    except Exception:  # the result itself is at fault, and the checker says how
        return Certified(certificate, checker.faults_of(result, certificate))
    stop = Stop(seconds)
    maker = ProofMaker(instance, prover, stop)

    def on_tick() -> None:
        compiler.announce()
        if progress:
            progress(Progress(f"making the certificate: {maker.settled:,} nodes"))

    with compiling_in_background(stop, notify) as compiler:
        certificate["tree"] = supervise(maker.tree, stop, on_tick)
    if stop.interrupted:
        raise KeyboardInterrupt
    faults = prover.unproven(certificate["tree"])
    if found := maker.counterexample:
        beats = f"false: a schedule ends at {show(found.makespan)} and costs {show(found.cost)}"
        faults.insert(0, f"{beats}; its periods hold {found.periods}"[:2_000])
        with contextlib.suppress(LookupError, TypeError):
            faults = [_CUSTOM] if result["method"]["custom"] else faults
    return Certified(certificate, faults)


def write_certificate(certificate: dict[str, Any], folder: FilePath) -> None:
    """Write `certificate`, and a copy of the checker beside it."""
    source = Path(checker.__file__).read_bytes()
    text = json_text(certificate)
    write_together({Path(folder, CERTIFICATE_FILE): text, Path(folder, CHECKER_FILE): source})


class _TrustingProver(checker.Prover):
    """Takes each leaf at its word, and so lists only the claims for which there is none."""

    def holds(self, first: int, last: int, windows: list[range], leaf: Any) -> bool:
        return "duals" in leaf or super().holds(first, last, windows, leaf)


def _checked(result: Any, certificate: Any, progress: OnProgress | None) -> list[str]:
    if progress:
        progress(Progress("checking the certificate"))
    return checker.faults_of(result, certificate)
