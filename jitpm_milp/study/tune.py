"""`tune`: run the orthogonal arrays, choose levels, and confirm them."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from jitpm_milp.files.access import FilePath, listed
from jitpm_milp.heuristic.parameter_file import write_parameters
from jitpm_milp.heuristic.parameters import DECODERS
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.report.wording import counted
from jitpm_milp.runtime.executor import open_executor
from jitpm_milp.runtime.progress import Notify, OnProgress
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.comparison.selection import PAPER
from jitpm_milp.study.outcomes import OUTPUT_FILES, Tuning
from jitpm_milp.study.pages.rendering import Gallery
from jitpm_milp.study.pages.tuning import tuning_page
from jitpm_milp.study.problems import Given, problems_of
from jitpm_milp.study.runs.runner import RESUME_HINT, Runner, ensure_few_enough
from jitpm_milp.study.runs.scripts import ensure_no_script_is_loading
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.runs.user_algorithms import Algorithms, named_algorithms, with_cutoff
from jitpm_milp.study.runs.variants import RunBudget
from jitpm_milp.study.suite import study_instances, tuning_instances
from jitpm_milp.study.tuning.experiment import Levels, experiments
from jitpm_milp.study.tuning.responses import Trial
from jitpm_milp.study.tuning.tables import tuning_tables
from jitpm_milp.version import __version__


def tune(
    instances: Given | Iterable[Given] | None = None,
    *,
    out: FilePath,
    algorithms: Algorithms | None = None,
    decoder: str | None = None,
    levels: Levels | None = None,
    replications: int = 3,
    evaluations: int | None = None,
    time_limit: float | None = None,
    cutoff: float | None = None,
    figures: str | None = None,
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
        Any of `nsga2`, `nrga` and `mopso`; by default all. Or your own, as in `benchmark`, whose
        keyword parameters are tuned over the `levels` that are given.
    decoder
        `split` (the default) or `next-fit`.
    levels
        By parameter, three levels to try or one value to fix it at. They replace the default
        levels in each algorithm that has that parameter.
    replications
        Runs of each row on each instance.
    evaluations, time_limit
        The budget of a run; at most one of the two. By default ours run their `iterations`, and
        your own gets 20,000 evaluations.
    cutoff, figures
        As in `benchmark`.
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
    ensure_no_script_is_loading()
    if evaluations is not None and time_limit is not None:
        raise InputError("tune takes evaluations or a time limit, not both")
    budget = RunBudget(
        None if evaluations is None else whole_number(evaluations, "evaluations"),
        checked_time_limit(time_limit),
    )
    gallery = Gallery(figures)
    entrants = with_cutoff(named_algorithms(algorithms or PAPER), cutoff)
    plans = experiments(entrants, decoder or DECODERS[0], levels or {}, budget)
    problems = problems_of(tuning_instances() if instances is None else instances)
    count = whole_number(replications, "replications")
    store = Store(out)
    ensure_few_enough(sum(len(plan.rows) + 2 for plan in plans) * len(problems) * count)
    settings = {
        "command": "tune",
        "jitpm": __version__,
        "replications": count,
        "algorithms": {plan.algorithm: plan.record() for plan in plans},
        "instances": [problem.record() for problem in problems],
    }
    arrays = [Trial(plan, plan.rows, problems, range(1, count + 1), store) for plan in plans]
    with open_executor(workers, scheduler) as executor:
        store.claim(settings, OUTPUT_FILES["tune"])
        runner = Runner(store, executor, progress, notify, retry_failed)
        compared = study_instances()
        if seen := [problem.name for problem in problems if problem.instance in compared]:
            runner.tell(f"tuning on study instances flatters the study's results: {listed(seen)}")
        _complete(arrays, runner, "runs")
        checks = [array.confirmation() for array in arrays]
        _complete(checks, runner, "confirming runs")
    trials = list(zip(arrays, checks, strict=True))
    chosen = {c.experiment.algorithm: c.experiment.search(c.settings[0]).parameters for c in checks}
    notices = tuple(notice for pair in trials for notice in _notices(*pair))
    tuning = Tuning(store.folder, chosen, tuning_tables(trials), notices)
    note = f"Tuned on {counted(len(problems), 'instance')}, decoder {plans[0].decoder}."
    own = [plan.algorithm for plan in plans if plan.own]
    write_parameters(chosen, store.folder / "parameters.json", note, own)
    page = tuning_page(tuning, arrays[0], gallery)
    store.write_outputs(tuning.tables, page, gallery.files)
    return tuning


def _complete(trials: Sequence[Trial], runner: Runner, what: str) -> None:
    runs = list({run.key: run for trial in trials for run in trial.runs}.values())
    random.Random(0).shuffle(runs)  # an even pace makes the time left trustworthy
    try:
        runner.complete(runs, what)
    except KeyboardInterrupt:
        runner.tell(RESUME_HINT)
        raise


def _notices(array: Trial, check: Trial) -> Iterator[str]:
    name = array.experiment.algorithm
    if errors := array.errors + check.errors:
        yield (
            f"{counted(len(errors), 'run')} of {name} failed, and count as the worst response. "
            f"The first: {errors[0]}"
        )
    budget = array.experiment.budget
    done = [outcome for outcome in array.outcomes if outcome["status"] == "ok"]
    if budget.evaluations and any(outcome["evaluations"] is None for outcome in done):
        yield (
            f"The evaluations of {name} were not counted, so levels that take more than "
            f"{budget.title} may have won by that."
        )
    if unusable := [p.name for p in compress(array.problems, ~array.has_response)]:
        yield f"No run of {name} on {listed(unusable)} has an MOCV, so the choice leaves that out."
    chosen, middle = check.ratios
    if chosen < middle:
        yield (
            f"The choice for {name} is not confirmed: with fresh seeds its S/N ratio is "
            f"{middle - chosen:.2f} dB below that of the middle levels."
        )
