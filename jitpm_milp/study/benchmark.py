"""`benchmark`: run what is missing of a study, then analyse all of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from jitpm_milp.files.access import FilePath
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.runtime.executor import core_count, open_executor
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.comparison import summaries
from jitpm_milp.study.comparison.design import FULL, QUICK, Design, comparisons
from jitpm_milp.study.comparison.notices import notices
from jitpm_milp.study.comparison.ranking import Weights, checked_weights, ranking
from jitpm_milp.study.comparison.scoring import score
from jitpm_milp.study.comparison.selection import PAPER, Algorithms, Parameters, chosen_variants
from jitpm_milp.study.comparison.significance import significance
from jitpm_milp.study.outcomes import OUTPUT_FILES, Study
from jitpm_milp.study.pages.comparison import comparison_page
from jitpm_milp.study.problems import Given, problems_of
from jitpm_milp.study.runs.runner import Runner
from jitpm_milp.study.runs.scripts import ensure_no_script_is_loading
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.runs.user_algorithms import UserAlgorithm
from jitpm_milp.study.suite import shipped_front, study_instances


def benchmark(
    instances: Given | Iterable[Given] | None = None,
    *,
    out: FilePath,
    algorithms: Algorithms | None = None,
    include: Algorithms | None = None,
    decoders: str | Iterable[str] | None = None,
    seeds: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Parameters | None = None,
    weights: Weights | None = None,
    reference_time_limit: float | None = None,
    cutoff: float | None = None,
    quick: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    retry_failed: bool = False,
    progress: OnProgress | None = None,
    notify: Notify | None = None,
) -> Study:
    """Compare algorithms on equal budgets, and measure each against reference fronts.

    Each run is stored as it ends. The same call goes on where an earlier one stopped.

    Parameters
    ----------
    instances
        Instances, or paths of files and folders; by default the 20 study instances. A result
        stands for its instance, with its front as the reference.
    out
        The folder for runs, tables and the report.
    algorithms
        Names of ours, by default `nsga2`, `nrga`, `mopso` and `anneal`; and your own, as functions,
        as `"file.py:function"`, or as a mapping from names to functions. Yours is called as
        `function(instance, seed=, evaluations=, time_limit=)`, with one of the two limits None,
        and returns or yields schedules. To let jobs wait, give a `Schedule` with `starts`.
    include
        Like `algorithms`, in addition to them.
    decoders
        For the paper's three: `split`, `next-fit`, or by default both.
    seeds
        Runs of each algorithm on each instance, with seeds from 1; by default 10.
    evaluations, time_limit
        The budget of a run, in evaluations or seconds. Each that is given makes one comparison.
        With neither there are two, at 20,000 evaluations and at 0.25 seconds.
    parameters
        A parameter file, or parameters by algorithm. The budget overrides `iterations`.
    weights
        For TOPSIS: six numbers, or a mapping from `mid`, `spread`, `sns`, `nps`, `ras`, `spacing`.
    reference_time_limit
        Seconds to solve each instance that has no reference; by default 60. With 0, the reference
        is the best that the runs find.
    cutoff
        Seconds after which a run of your own algorithm is ended. By default twice the time limit
        and 10 s; with evaluations, 30 s and 0.1 ms for each job of each evaluation.
    quick
        Smaller defaults, for a first look.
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
    """
    ensure_no_script_is_loading()
    preset = QUICK if quick else FULL
    if algorithms is None and evaluations is not None and time_limit is None:
        algorithms = PAPER
    variants = chosen_variants(algorithms, decoders, parameters, include)
    if cutoff is not None:
        seconds = checked_time_limit(cutoff) or math.inf
        variants = [
            replace(v, cutoff=seconds) if isinstance(v, UserAlgorithm) else v for v in variants
        ]
    limit = preset.reference_time_limit if reference_time_limit is None else reference_time_limit
    problems = problems_of(study_instances(preset.sizes) if instances is None else instances)
    design = Design(
        [p._replace(reference=p.reference or shipped_front(p.instance)) for p in problems],
        comparisons(variants, evaluations, time_limit, preset),
        preset.seeds if seeds is None else whole_number(seeds, "seeds"),
        limit and checked_time_limit(limit),
    )
    shares = checked_weights(weights)
    store = Store(out)
    interrupted = False
    with open_executor(workers, scheduler) as executor:
        store.claim(design.record(), OUTPUT_FILES["benchmark"])
        runner = Runner(store, executor, progress, notify, retry_failed)
        if (workers or 0) > core_count() and design.record()["time_limit"]:
            runner.tell("there are more workers than cores, so timed runs get less than their time")
        try:
            runner.complete(
                [*filter(None, map(design.reference_run, design.problems))], "references"
            )
            runner.complete(design.runs())
        except KeyboardInterrupt:
            interrupted = True
    if progress:
        progress(Progress("writing the report", 1))
    return _analyse(design, store, shares, interrupted)


def _analyse(design: Design, store: Store, weights: Sequence[float], interrupted: bool) -> Study:
    """Measure the stored runs, and write the tables and the report."""
    scores = score(design, store)
    summary = summaries.by_variant(scores.runs)
    tables = {
        "runs": scores.runs.drop(columns=["front", "curve"]),
        "fronts": summaries.front_table(scores.runs),
        "metrics": summaries.by_instance(scores.runs),
        "summary": summary,
        "topsis": ranking(summary, weights),
        **significance(scores.runs),
        "references": summaries.reference_table(scores),
    }
    budgets = {budget.name: budget.title for budget in design.comparisons}
    study = Study(store.folder, tables, budgets, tuple(notices(design, scores, store)), interrupted)
    store.write_outputs(tables, comparison_page(study, design, scores, weights))
    return study
