"""What the runs of an experiment show.

MOCV has another scale on each instance. So each instance gets its own S/N ratios, and their mean,
being a mean of logarithms, gives every instance the same say.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jitpm_milp.problem.errors import InputError
from jitpm_milp.study.problems import BenchmarkProblem
from jitpm_milp.study.runs.records import Pairs, points_of, run_facts
from jitpm_milp.study.runs.runner import PlannedRun
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.tuning.experiment import Experiment, Setting
from metaheur.metrics import metrics
from metaheur.taguchi import Analysis, analyse, fill_undefined, signal_to_noise


@dataclass
class Trial:
    """Some settings of an experiment, each run on every instance with every seed."""

    experiment: Experiment
    settings: Sequence[Setting]
    problems: Sequence[BenchmarkProblem]
    seeds: range
    store: Store

    @cached_property
    def runs(self) -> list[PlannedRun]:
        """A run for each setting, instance and seed, with the seed changing fastest."""
        cells = product(self.settings, self.problems, self.seeds)
        return [self.experiment.run(*cell) for cell in cells]

    @cached_property
    def outcomes(self) -> list[tuple[Pairs, dict[str, Any]]]:
        """For each of `runs`, once they are done: its front, and the rest that tables show."""
        records = (self.store.get(run.key) or {"error": "its file is gone"} for run in self.runs)
        return [(points_of(record), run_facts(record)) for record in records]

    @cached_property
    def responses(self) -> NDArray[np.float64]:
        """[setting, instance, seed]: MOCV; NaN for a run with fewer than two points."""
        return self.grid([metrics(front).mocv for front, _ in self.outcomes])

    def grid(self, figures: Sequence[float | None]) -> NDArray[np.float64]:
        """One figure a run, as [setting, instance, seed]."""
        return np.array(figures, np.float64).reshape(len(self.settings), len(self.problems), -1)


def has_response(array: Trial) -> NDArray[np.bool_]:
    """[instance]: whether any run on it has a response."""
    return np.asarray(~np.isnan(array.responses).all(axis=(0, 2)))


def ratios(trial: Trial, array: Trial) -> NDArray[np.float64]:
    """[setting]: the S/N ratio. A missing response is the worst on its instance in both trials."""
    if not has_response(array).any():
        errors = (facts["error"] for _, facts in array.outcomes if facts["error"])
        cause = next(errors, "every front has one point or none")
        raise InputError(
            f"{array.experiment.algorithm} cannot be tuned on these instances: {cause}"
        )
    both = np.concatenate([trial.responses, array.responses])[:, has_response(array)]
    filled = np.stack([fill_undefined(one) for one in both.swapaxes(0, 1)], axis=1)
    return np.asarray(signal_to_noise(filled[: len(trial.settings)]).mean(axis=1))


def main_effects(array: Trial) -> Analysis:
    """The mean S/N ratio of each level of each factor, and the best levels."""
    return analyse(np.array(array.settings), ratios(array, array))


def confirmation(array: Trial) -> Trial:
    """The chosen levels beside the middle ones, with seeds that had no say in the choice."""
    settings = [tuple(main_effects(array).best.tolist()), array.experiment.middle]
    seeds = range(array.seeds.stop, array.seeds.stop + len(array.seeds))
    return Trial(array.experiment, settings, array.problems, seeds, array.store)
