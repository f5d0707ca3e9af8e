"""What a reader must know before trusting a study's figures."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from jitpm_milp.files.access import listed
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.runs.store import Store
from jitpm_milp.verdicts.assessment import FAULTS

_OVERRUN = 1.5
"""A variant is named if it takes this many times its time limit; a last step may run over."""

_CHECKING_SECONDS = 0.02
"""Allowed on top for checking a run's schedules, which counts where limits are very short."""


_LEAST_SHARE_USED = 0.5
"""A variant is named if its evaluator saw less of the budget, since it may search elsewhere."""


def notices(design: Design, scores: Scores, store: Store) -> Iterator[str]:
    """Sentences on missing and failed runs, doubtful references, and unfair budgets."""
    runs = scores.runs
    if missing := int((runs["status"] == "missing").sum()):
        yield f"Unfinished: {missing:,} of {len(runs):,} runs are still to do."
    for variant, failed in runs[runs["status"] == "failed"].groupby("entrant", sort=False):
        first = failed.iloc[0]
        yield (
            f"{counted(len(failed), 'run')} of {variant} failed, and no figure counts them. "
            f"The first, on {first['instance']} with seed {first['seed']}: {first['error']}"
        )

    for proven, verdict in ((True, "exists"), (False, "was found, though one may exist,")):
        references = scores.references.items()
        if names := [n for n, r in references if not len(r.points) and r.proven == proven]:
            yield f"No schedule {verdict} for {listed(names)}, so no figure counts those runs."
    if refuted := [name for name, reference in scores.references.items() if reference.refuted]:
        yield (
            f"The reference front of {listed(refuted)} is wrong: a checked schedule beats what it "
            "calls proven. The best front known was used instead."
        )
    for problem in design.problems:
        if (run := design.reference_run(problem)) and (error := store.get(run.key).get("error")):
            yield f"{problem.name} has only the runs' best as a reference: {error}"

        if problem.reference and problem.reference.method.get("custom"):
            yield (
                f"The reference of {problem.name} is the front of a model with added constraints, "
                "which the runs need not keep. It counts as best known."
            )
    yield from design.stored.notices
    yield from _of_stored_runs(scores)

    for budget in design.budgets:
        own = runs[runs["budget"] == budget.name]
        present = own.groupby("entrant", sort=False)["instance"].unique()
        everywhere = own["instance"].unique()
        for variant, names in present.items():
            if lacking := [name for name in everywhere if name not in names]:
                yield (
                    f"{variant} has no run on {listed(lacking)}, so the means and tests with "
                    f"{budget.title} leave those instances out for all."
                )

    for budget in design.comparisons:
        own = runs[runs["budget"] == budget.name]
        if limit := budget.time_limit:
            spent = own.groupby("entrant", sort=False)["seconds"].mean()
            for variant, seconds in spent[spent > _OVERRUN * limit + _CHECKING_SECONDS].items():
                yield f"{variant} took {seconds:.3g} s a run on average, of {limit:g} s allowed."
            continue
        own = own[own["file"].notna()]
        used = own[~own["uncounted"]].groupby("entrant", sort=False)["evaluations"].mean()
        for variant, count in used[used < _LEAST_SHARE_USED * (budget.evaluations or 0)].items():
            yield (
                f"{variant} used only {count:,.0f} of its {budget.evaluations:,} evaluations on "
                "average. What it works out without the evaluator is not counted."
            )
        outside = own[own["uncounted"] & (own["algorithm"] != DEFAULT_ALGORITHM)]
        if names := [*outside["entrant"].unique()]:
            yield (
                f"The evaluations of {listed(names)} were not counted, so the comparison with "
                f"{budget.title} may be unfair. Score every schedule with the decoder or the "
                "evaluator that the study offers, or compare by time."
            )
        if (own["algorithm"] == DEFAULT_ALGORITHM).any():
            yield (
                f"An evaluation of {DEFAULT_ALGORITHM} is a batch of moves, and not the others' "
                "decoded order. Compare it by time."
            )


def _of_stored_runs(scores: Scores) -> Iterator[str]:
    """For each algorithm, sentences on its faulty points and on those taken at its word."""
    faulty = defaultdict[str, list[str]](list)
    unchecked = Counter[str]()
    for name, judged in scores.stored.items():
        best = {*map(tuple, scores.references[name].points.tolist())}
        best -= {tuple(step) for one in judged for step in one.reference}
        for run in (run for one in judged for run in one.runs):
            for point in run.assessment.points:
                if point.verdict in FAULTS:
                    place = f"on {name} with seed {run.seed}"
                    faulty[run.algorithm].append(f"{place}, is {point.verdict}: {point.reason}")
                elif point.verdict == "unknown" and not point.schedule:
                    unchecked[run.algorithm] += (point.makespan, point.cost) in best
    for algorithm, faults in faulty.items():
        yield (
            f"No figure counts {counted(len(faults), 'faulty point')} of {algorithm}. "
            f"The first, {faults[0]}"
        )
    for algorithm, count in (+unchecked).items():
        yield (
            f"The best known fronts take {counted(count, 'point')} of {algorithm} at its word: "
            "no schedule shows, and no proof rules out, that they can be reached."
        )
