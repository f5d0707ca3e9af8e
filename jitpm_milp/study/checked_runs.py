"""The study that `jitpm check` gives for a file of several runs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.study.analysis import analysed, write_study
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.ranking import checked_weights
from jitpm_milp.study.comparison.scoring import score
from jitpm_milp.study.comparison.stored import StoredRuns
from jitpm_milp.study.outcomes import OUTPUT_FILES, Study
from jitpm_milp.study.pages.rendering import Gallery
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.suite import shipped_front
from jitpm_milp.verdicts.checking import solved_reference
from jitpm_milp.verdicts.claims import ClaimedFront
from jitpm_milp.verdicts.judging import Judgement


class CheckedStudy(NamedTuple):
    """A study of stored runs, and the verdicts on their points, by instance."""

    study: Study
    judged: list[Judgement]

    @property
    def valid(self) -> bool:
        """Whether no point has a fault, and no claim of proof is false."""
        return all(one.assessment.valid for one in self.judged)


def checked_study(
    problems: Sequence[BenchmarkProblem],
    path: Path,
    fronts: Mapping[int, ClaimedFront],
    references: Mapping[int, ClaimedFront],
    *,
    time_limit: float | None,
    out: Path | None,
    figures: str | None,
    progress: OnProgress | None,
    notify: Notify,
) -> CheckedStudy:
    """Judge the `fronts` read from `path`, and write their study into `out` if that is given.

    Both mappings go by the place of a problem. One that is not in `references` has the front that
    `benchmark` would take, or else is solved for `time_limit` seconds.
    """
    gallery = Gallery(figures)
    stored = StoredRuns(references={problems[at].name: own for at, own in references.items()})
    stored.add(path, {problems[at].name: own for at, own in fronts.items()})
    design = Design([problems[at] for at in fronts], {}, 1, 0, stored)
    store = Store(out or "")
    if out:
        store.claim(design.record() | {"command": "check"}, OUTPUT_FILES["benchmark"])
    solved = []
    interrupted = False
    for problem in design.problems:
        reference = problem.reference or shipped_front(problem.instance)
        if not (reference or interrupted or problem.name in stored.references):
            reference = solved_reference(problem.instance, time_limit, progress, notify)
            interrupted = reference.interrupted
        solved.append(problem._replace(reference=reference))
    design = replace(design, problems=solved)
    scores = score(design, store)
    weights = checked_weights(None)
    study = replace(analysed(design, scores, store, weights), interrupted=interrupted)
    if out:
        write_study(study, design, scores, weights, gallery)
    return CheckedStudy(study, [one for judged in scores.stored.values() for one in judged])
