"""What a reader must know before trusting a study's figures."""

from collections.abc import Iterator

from jitpm_milp.files.access import listed
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.runs.store import Store

_OVERRUN = 1.5
"""A variant is named if it takes this many times its time limit; a last step may run over."""

_CHECKING_SECONDS = 0.02
"""Allowed on top for checking a run's schedules, which counts where limits are very short."""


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

    for budget in design.comparisons:
        own = runs[runs["budget"] == budget.name]
        if limit := budget.time_limit:
            spent = own.groupby("entrant", sort=False)["seconds"].mean()
            for variant, seconds in spent[spent > _OVERRUN * limit + _CHECKING_SECONDS].items():
                yield f"{variant} took {seconds:.3g} s a run on average, of {limit:g} s allowed."
        elif (own["algorithm"] == DEFAULT_ALGORITHM).any():
            yield (
                f"An evaluation of {DEFAULT_ALGORITHM} is a batch of moves, and not the others' "
                "decoded order. Compare it by time."
            )
