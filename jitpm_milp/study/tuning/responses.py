"""What the runs of an experiment show.

MOCV has another scale on each instance. So each instance gets its own S/N ratios, and their mean,
being a mean of logarithms, gives every instance the same say.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import Store, failure, points_of, spent_by, status_of
from jitpm_milp.study.tuning.experiment import Experiment, Setting
from metaheur.metrics import metrics
from metaheur.taguchi import Analysis, analyse, fill_undefined, signal_to_noise


@dataclass
class Trial:
    """Some settings of an experiment, each run on every instance with every seed.

    A trial runs the orthogonal array, unless it `confirms` the choice of another that did.
    """

    experiment: Experiment
    settings: Sequence[Setting]
    problems: Sequence[BenchmarkProblem]
    seeds: range
    store: Store
    confirms: "Trial | None" = None

    @cached_property
    def runs(self) -> list[PlannedRun]:
        """A run for each setting, instance and seed, with the seed changing fastest."""
        cells = product(self.settings, self.problems, self.seeds)
        return [self.experiment.run(*cell) for cell in cells]

    @property
    def phase(self) -> str:
        """What tables call this trial."""
        return "confirmation" if self.confirms else "array"

    @cached_property
    def outcomes(self) -> list[dict[str, Any]]:
        """For each of `runs`, once they are done: its row of `runs.csv`, with its `front`."""
        rows = []
        cells = product(range(1, len(self.settings) + 1), self.problems, self.seeds)
        for (row, problem, seed), run in zip(cells, self.runs, strict=True):
            record = self.store.get(run.key) or failure("its file is gone")
            outcome = {
                "algorithm": self.experiment.algorithm,
                "phase": self.phase,
                "row": row,
                "instance": problem.name,
                "seed": seed,
                "status": status_of(record),
                "mocv": metrics(points_of(record)).mocv or np.nan,
                "front": points_of(record),
                **spent_by(record),
                "error": record.get("error"),
                "file": run.key,
            }
            rows.append(outcome)
        return rows

    @property
    def errors(self) -> list[str]:
        """The error of each run that failed."""
        return [outcome["error"] for outcome in self.outcomes if outcome["error"]]

    @cached_property
    def responses(self) -> NDArray[np.float64]:
        """[setting, instance, seed]: MOCV; NaN for a run with fewer than two points."""
        figures = [outcome["mocv"] for outcome in self.outcomes]
        return np.reshape(figures, (len(self.settings), len(self.problems), -1))

    @property
    def has_response(self) -> NDArray[np.bool_]:
        """[instance]: whether any run on it has a response."""
        return np.asarray(~np.isnan(self.responses).all(axis=(0, 2)))

    @property
    def ratios(self) -> NDArray[np.float64]:
        """[setting]: the S/N ratio. A missing response is the worst on its instance.

        A confirmation also counts the array's responses for that.
        """
        array = self.confirms or self
        if not array.has_response.any():
            cause = next(iter(array.errors), "every front has one point or none")
            raise InputError(
                f"{self.experiment.algorithm} cannot be tuned on these instances: {cause}"
            )
        both = np.concatenate([self.responses, array.responses])[:, array.has_response]
        filled = np.stack([fill_undefined(one) for one in both.swapaxes(0, 1)], axis=1)
        return np.asarray(signal_to_noise(filled[: len(self.settings)]).mean(axis=1))

    @property
    def effects(self) -> Analysis:
        """Of an array: the mean S/N ratio of each level of each factor, and the best levels."""
        return analyse(np.array(self.settings), self.ratios)

    def confirmation(self) -> "Trial":
        """The chosen levels beside the middle ones, with seeds that had no say in the choice."""
        chosen = tuple(self.effects.best.tolist())
        middle = (1,) * len(chosen)
        seeds = range(self.seeds.stop, self.seeds.stop + len(self.seeds))
        return replace(self, settings=[chosen, middle], seeds=seeds, confirms=self)
