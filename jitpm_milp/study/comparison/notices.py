"""What a reader must know before trusting a study's figures."""

from collections.abc import Iterator

from jitpm_milp.files.access import listed
from jitpm_milp.heuristic.parameters import DEFAULT_ALGORITHM
from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Design
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.runs.store import Store

_OVERRUN, _CHECKING_SECONDS = 1.5, 0.02


def notices(design: Design, scores: Scores, store: Store) -> tuple[str, ...]:
    return (*_gaps(scores), *_references(design, scores, store), *_budgets(design, scores))


def _gaps(scores: Scores) -> Iterator[str]:
    runs = scores.runs
    if missing := int((runs["status"] == "missing").sum()):
        yield f"Unfinished: {missing:,} of {len(runs):,} runs are still to do."
    for variant, failed in runs[runs["status"] == "failed"].groupby("entrant", sort=False):
        first = failed.iloc[0]
        yield (
            f"{counted(len(failed), 'run')} of {variant} failed, and no figure counts them. "
            f"The first, on {first['instance']} with seed {first['seed']}: {first['error']}"
        )


def _references(design: Design, scores: Scores, store: Store) -> Iterator[str]:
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
        if (run := design.reference_run(problem)) and "error" in (
            record := store.get(run.key) or {}
        ):
            yield f"{problem.name} has only the runs' best as a reference: {record['error']}"


def _budgets(design: Design, scores: Scores) -> Iterator[str]:
    for comparison in design.comparisons:
        runs = scores.runs[scores.runs["budget"] == comparison.name]
        if limit := comparison.budget.time_limit:
            spent = runs.groupby("entrant", sort=False)["seconds"].mean()
            for variant, seconds in spent[spent > _OVERRUN * limit + _CHECKING_SECONDS].items():
                yield f"{variant} took {seconds:.3g} s a run on average, of {limit:g} s allowed."
        elif (runs["algorithm"] == DEFAULT_ALGORITHM).any():
            yield (
                f"An evaluation of {DEFAULT_ALGORITHM} is a batch of moves, and not the others' "
                "decoded order. Compare it by time."
            )
