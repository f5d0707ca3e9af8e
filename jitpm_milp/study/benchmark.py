"""`benchmark`: run what is missing of a study, then analyse all of it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from jitpm_milp.files.access import FilePath
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.numbers import whole_number
from jitpm_milp.runtime.executor import core_count, open_executor
from jitpm_milp.runtime.progress import Notify, OnProgress, Progress
from jitpm_milp.runtime.stopping import checked_time_limit
from jitpm_milp.study.analysis import analysed, write_study
from jitpm_milp.study.comparison.design import FULL, QUICK, Design, comparisons
from jitpm_milp.study.comparison.ranking import Weights, checked_weights
from jitpm_milp.study.comparison.scoring import score
from jitpm_milp.study.comparison.selection import PAPER, Parameters, chosen_variants
from jitpm_milp.study.comparison.stored import StoredRuns
from jitpm_milp.study.outcomes import OUTPUT_FILES, Study
from jitpm_milp.study.pages.rendering import Gallery
from jitpm_milp.study.problems import Given, problems_of
from jitpm_milp.study.runs.runner import Runner
from jitpm_milp.study.runs.scripts import ensure_no_script_is_loading
from jitpm_milp.study.runs.store import Store
from jitpm_milp.study.runs.user_algorithms import Algorithms, with_cutoff
from jitpm_milp.study.suite import shipped_front, study_instances


def benchmark(
    instances: Given | Iterable[Given] | None = None,
    *,
    out: FilePath,
    algorithms: Algorithms | None = None,
    include: Algorithms | None = None,
    fronts: Any = None,
    front_options: Mapping[str, Any] | None = None,
    decoders: str | Iterable[str] | None = None,
    seeds: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    parameters: Parameters | None = None,
    weights: Weights | None = None,
    reference_time_limit: float | None = None,
    cutoff: float | None = None,
    figures: str | None = None,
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
        `function(instance, seed=, ...)`, and gets a `KeyDecoder` as `decoder` or an `Evaluator` as
        `evaluator`, which count its evaluations and keep its best. With neither, it gets
        `evaluations` and `time_limit`, returns or yields schedules, and is marked as uncounted.
    include
        Like `algorithms`, in addition to them.
    fronts
        Stored runs of any program: a path or a DataFrame, or a list of them, with columns for
        algorithm, instance and seed. With these, only the `algorithms` that are named run too.
    front_options
        How to read their tables, as in `check`.
    decoders
        For the algorithms that take one: `split`, `next-fit`, or by default both.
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
    figures
        `pdf`, `svg` or `png`: also write each picture of the report into the folder `figures`.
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
    is_one = not isinstance(fronts, list | tuple)
    sources = [] if fronts is None else [fronts] if is_one else list(fronts)
    if algorithms is None:
        is_timed = evaluations is None or time_limit is not None
        algorithms = [] if sources else [*PAPER, *[DEFAULT_ALGORITHM] * is_timed]
    variants = with_cutoff(chosen_variants(algorithms, decoders, parameters, include), cutoff)
    if not variants and not sources:
        raise InputError("at least one algorithm is needed")
    gallery = Gallery(figures)
    limit = preset.reference_time_limit if reference_time_limit is None else reference_time_limit
    if instances is None:
        problems = problems_of(study_instances((FULL if sources else preset).sizes))
    else:
        problems = problems_of(instances, sources)
    stored = StoredRuns.read(sources, problems, front_options)
    stored.ensure_apart_from([variant.label for variant in variants])
    if sources and (instances is None or not variants):
        named = {run.instance for run in stored.names}
        problems = [problem for problem in problems if problem.name in named]
    design = Design(
        [p._replace(reference=p.reference or shipped_front(p.instance)) for p in problems],
        comparisons(variants, evaluations, time_limit, preset, bool(sources)),
        preset.seeds if seeds is None else whole_number(seeds, "seeds"),
        limit and checked_time_limit(limit),
        stored,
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
    scores = score(design, store)
    study = replace(analysed(design, scores, store, shares), interrupted=interrupted)
    write_study(study, design, scores, shares, gallery)
    return study
