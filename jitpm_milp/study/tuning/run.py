"""`tune`: run the orthogonal arrays, choose levels, and confirm them."""

import random
from collections.abc import Iterable, Sequence

from jitpm_milp.files.access import FilePath, listed
from jitpm_milp.heuristic.parameters import DECODERS
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.runtime.executor import open_executor
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.study.cases import Given, cases_of
from jitpm_milp.study.comparison.lineup import PAPER, one_or_many
from jitpm_milp.study.runs.runner import GO_ON, Runner, ensure_few_enough
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.suite import study_instances, tuning_instances
from jitpm_milp.study.tuning.experiment import Levels, experiments
from jitpm_milp.study.tuning.outcome import TABLES, Tuning
from jitpm_milp.study.tuning.responses import Trial, confirmation
from jitpm_milp.version import __version__

_OUTPUTS = (*(f"{name}.csv" for name in TABLES), "parameters.json", "report.html")


def tune(
    instances: Given | Iterable[Given] | None = None,
    *,
    out: FilePath,
    algorithms: str | Iterable[str] | None = None,
    decoder: str | None = None,
    levels: Levels | None = None,
    replications: int = 3,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
) -> Tuning:
    """Choose parameters by Taguchi's method, with MOCV as the response.

    Each run is stored as it ends. The same call goes on where an earlier one stopped.

    Parameters
    ----------
    instances
        Instances, or paths of files and folders. By default eight generated ones, none of which
        is a study instance.
    out
        The folder for runs, tables, the report and `parameters.json`.
    algorithms
        Any of `nsga2`, `nrga` and `mopso`; by default all.
    decoder
        `split` (the default) or `next-fit`.
    levels
        By parameter, three levels to try or one value to fix it at. They replace the default
        levels in each algorithm that has that parameter.
    replications
        Runs of each row on each instance.
    workers, scheduler
        Local processes, by default one a core; or the address of a Dask scheduler.
    retry_failed
        Do the runs again that are stored as failed.
    progress, notify
        Called with a `Progress`, and with notices.

    Raises
    ------
    InputError
        For a bad setting, a folder begun with other settings, or one that cannot be written.
    KeyboardInterrupt
        On Ctrl-C, since part of an array chooses nothing. The finished runs are kept.
    """
    plans = experiments(one_or_many(algorithms) or PAPER, decoder or DECODERS[0], levels or {})
    cases = cases_of(tuning_instances() if instances is None else instances)
    count, store = whole_number(replications, "replications"), Store(out)
    ensure_few_enough(sum(len(plan.rows) + 2 for plan in plans) * len(cases) * count)
    settings = {
        "command": "tune",
        "jitpm": __version__,
        "replications": count,
        "algorithms": {plan.algorithm: plan.record() for plan in plans},
        "instances": [case.record() for case in cases],
    }
    arrays = [Trial(plan, plan.rows, cases, range(1, count + 1), store) for plan in plans]
    with open_executor(workers, scheduler) as executor:
        store.claim(settings, _OUTPUTS)
        runner = Runner(store, executor, progress, notify, retry_failed)
        compared = study_instances()
        if seen := [case.name for case in cases if case.instance in compared]:
            runner.tell(f"tuning on study instances flatters the study's results: {listed(seen)}")
        _complete(arrays, runner, "runs")
        _complete(checks := [confirmation(array) for array in arrays], runner, "confirming runs")

    from jitpm_milp.study.tuning.analysis import analyse

    return analyse(list(zip(arrays, checks, strict=True)), store.folder)


def _complete(trials: Sequence[Trial], runner: Runner, what: str) -> None:
    runs = list({run.key: run for trial in trials for run in trial.runs}.values())
    random.Random(0).shuffle(runs)  # an even pace makes the time left trustworthy
    try:
        runner.complete(runs, what)
    except KeyboardInterrupt:
        runner.tell(GO_ON)
        raise
