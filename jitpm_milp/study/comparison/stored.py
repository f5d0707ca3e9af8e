"""Runs that some program made earlier: read as `check` reads them, and judged as it does."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from jitpm_milp.files.access import listed, quoted
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.verdicts.claims import Claim, ClaimedFront, RunName
from jitpm_milp.verdicts.judging import Judgement, judge
from jitpm_milp.verdicts.reading.sources import read_fronts
from jitpm_milp.verdicts.swapped_columns import swapped


class StoredBudget(NamedTuple):
    """The comparison of stored runs whose budget is not one of the study's own."""

    name: str = "stored"
    evaluations: None = None
    time_limit: None = None

    @property
    def title(self) -> str:
        """As in 'the stored runs'."""
        return "the stored runs" + f" (budget: {self.name})" * (self != StoredBudget())


@dataclass
class StoredRuns:
    """The points of some files, by the name of their problem.

    Attributes
    ----------
    files
        For each file, what it claims of each problem that it has points for.
    references
        By problem, a reference to judge them by in place of the study's.
    notices
        What was assumed in reading and judging them, and their false claims.
    """

    files: list[dict[str, ClaimedFront]] = field(default_factory=list)
    references: dict[str, ClaimedFront] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    @classmethod
    def read(
        cls,
        sources: Sequence[Any],
        problems: Sequence[BenchmarkProblem],
        options: Mapping[str, Any] | None,
    ) -> "StoredRuns":
        """Read each of `sources`, which are paths or anything else that `check` takes."""
        stored = cls()
        named = [(problem.instance, problem.names) for problem in problems]
        for source in sources:
            fronts = read_fronts(source, "front", named, stored.notices.append, options)
            stored.add(source, {problems[place].name: front for place, front in fronts.items()})
        return stored

    def add(self, source: Any, fronts: Mapping[str, ClaimedFront]) -> None:
        """Take in what was read of `source`. A run that names no algorithm is called after it."""
        if not any(front.claims for front in fronts.values()):
            raise InputError(f"{next(iter(fronts.values())).name}: it holds no points")
        stem = Path(source).stem if isinstance(source, str | os.PathLike) else "stored"
        self.files.append({name: _named(front, name, stem) for name, front in fronts.items()})
        counts = Counter(self.names)
        for run in (run for run, count in counts.items() if count > 1):
            raise InputError(
                f"several files hold the run of {quoted(run.algorithm)} on "
                f"{quoted(run.instance)} with seed {run.seed}; give each run a seed of its own"
            )

    @property
    def names(self) -> list[RunName]:
        """Every run, in the order of the files."""
        return [run for file in self.files for run in _runs_of(file)]

    def judged(
        self, problems: Sequence[BenchmarkProblem], references: Mapping[str, Result | None]
    ) -> dict[str, list[Judgement]]:
        """For each problem, what its reference shows of each file's points."""
        instances = {problem.name: problem.instance for problem in problems}
        tell = self.notices.append
        stated = dict(self.references)

        def judgement(name: str, front: ClaimedFront) -> Judgement:
            if name not in stated:
                named = [(instances[name], [name])]
                (stated[name],) = read_fronts(
                    references[name] or [], "reference", named, tell, {}
                ).values()
            return judge(instances[name], front, stated[name], notify)

        def notify(text: str) -> None:
            # A study's reference takes in what the runs add, and has its own notices.
            if self.references or not text.lower().startswith("the reference"):
                tell(text)

        judged = defaultdict[str, list[Judgement]](list)
        for file in self.files:
            found = {name: judgement(name, front) for name, front in file.items()}
            # The order of two columns holds for the whole file, though only some instances show it.
            is_swapped = any(one.was_swapped for one in found.values())
            for name, one in found.items():
                if is_swapped and not one.was_swapped:
                    one = judgement(name, replace(swapped(file[name]), other_reading=""))
                judged[name].append(one)
        return judged

    def ensure_apart_from(self, labels: Sequence[str]) -> None:
        """Refuse stored runs under the label of an algorithm that the study runs itself."""
        own = {run.algorithm for run in self.names}
        if both := [label for label in labels if label in own]:
            raise InputError(
                f"the stored runs of {listed(both)} have the name of an algorithm that is to run; "
                "rename them, or leave that algorithm out"
            )


def _named(front: ClaimedFront, instance: str, algorithm: str) -> ClaimedFront:
    """The front with every run on `instance`, and with an algorithm and a seed for each."""

    def completed(claim: Claim) -> Claim:
        run = claim.run
        return claim._replace(
            run=RunName(run.algorithm or algorithm, instance, run.seed or "1", run.budget)
        )

    return replace(front, claims=[*map(completed, front.claims)])


def _runs_of(file: Mapping[str, ClaimedFront]) -> list[RunName]:
    return [*dict.fromkeys(claim.run for front in file.values() for claim in front.claims)]
