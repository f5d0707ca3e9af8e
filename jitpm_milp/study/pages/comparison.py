"""The report of a study."""

from collections.abc import Sequence
from typing import Any

from jitpm_milp.report.wording import counted
from jitpm_milp.study.comparison.design import Comparison, Design
from jitpm_milp.study.comparison.measures import CRITERIA, DISTANCES, MEASURES
from jitpm_milp.study.comparison.scoring import Scores
from jitpm_milp.study.comparison.significance import block_of
from jitpm_milp.study.comparison.study import Study
from jitpm_milp.study.pages.findings import ALPHA, DIRECTIONS, TITLES, findings, part, standings
from jitpm_milp.study.pages.gallery import Gallery
from jitpm_milp.study.pages.grids import UNDEFINED, Grid, grid, p_text
from jitpm_milp.study.pages.rendering import render

_PAPER = {name: TITLES[name] for name in MEASURES if name not in DISTANCES}
_REFERENCES = {
    "instance": "Instance",
    "reference": "Reference",
    "points": "Points",
    "proven_points": "Proven",
    "points_from_runs": "From runs",
    "guaranteed_hypervolume_ratio": "Guarantee",
} | {name: title for name, title in _PAPER.items() if name != "nps"}


def comparison_page(study: Study, design: Design, scores: Scores, weights: Sequence[float]) -> str:
    return render(
        "comparison.html",
        title="Algorithms against reference fronts",
        size=f"{counted(len(design.cases), 'instance')}, {counted(design.seeds, 'seed')}",
        proven=sum(reference.proven for reference in scores.references.values()),
        notices=study.notices,
        sections=[_section(study, comparison, scores) for comparison in design.comparisons],
        references=_references(study),
        algorithms=design.record()["algorithms"],
        weights=dict(zip((TITLES[name] for name in CRITERIA), weights, strict=True)),
        block=block_of(scores.runs),
        alpha=ALPHA,
        tables=study.tables,
    )


def _section(study: Study, comparison: Comparison, scores: Scores) -> dict[str, Any]:
    budget = comparison.name
    best = {name: DIRECTIONS[name] for name in _PAPER}
    summary = part(study, "summary", budget)
    return {
        "name": budget,
        "title": comparison.title,
        "findings": findings(study, budget),
        "standings": standings(study, budget),
        "means": _with_gaps(summary, {"entrant": "Algorithm"} | _PAPER, best),
        "topsis": _topsis(study, budget),
        "friedman": _friedman(study, budget),
        "wilcoxon": _wilcoxon(study, budget),
        "by_instance": {
            entrant: _with_gaps(rows, {"instance": "Instance"} | TITLES, {})
            for entrant, rows in part(study, "metrics", budget).groupby("entrant", sort=False)
        },
        "gallery": Gallery(scores, comparison),
    }


def _references(study: Study) -> Grid:
    table, name = study.tables["references"], "guaranteed_hypervolume_ratio"
    # Rounded to the nearest, a guarantee would claim more than is proven.
    return grid(table.assign(**{name: table[name].astype(float) * 1000 // 1 / 1000}), _REFERENCES)


def _with_gaps(table: Any, titles: dict[str, str], best: dict[str, bool]) -> Grid:
    """After a mean, in brackets, the number of runs for which the measure is undefined."""
    cells = grid(table, titles, best)
    for column, name in enumerate(titles):
        for row, count in zip(cells.rows, table.get(f"{name}_undefined", ()), strict=False):
            row[column] += f" [{count}]" if count else ""
    return cells


def _topsis(study: Study, budget: str) -> dict[str, Grid]:
    titles = {"rank": "Rank", "entrant": "Algorithm"} | {name: TITLES[name] for name in CRITERIA}
    titles |= {"to_best": "d⁺", "to_worst": "d⁻", "closeness": "Closeness"}
    groups = part(study, "topsis", budget).groupby("group", sort=False)
    return {group: grid(rows, titles, {"closeness": True}) for group, rows in groups}


def _friedman(study: Study, budget: str) -> Grid:
    entrants = [*part(study, "summary", budget)["entrant"]]
    rows, bold = [], set()
    for row, (name, test) in enumerate(
        part(study, "friedman", budget).groupby("measure", sort=False)
    ):
        ranks = dict(zip(test["entrant"], test["mean_rank"], strict=True))
        cells = [f"{ranks[entrant]:.2f}" if entrant in ranks else UNDEFINED for entrant in entrants]
        rows.append([TITLES[name], *cells, str(test["blocks"].iloc[0]), p_text(test["p"].iloc[0])])
        bold |= {(row, 1 + entrants.index(e)) for e in ranks if ranks[e] == min(ranks.values())}
    return Grid(["Measure", *entrants, "Blocks", "p"], rows, ["Measure"], bold)


def _wilcoxon(study: Study, budget: str) -> Grid:
    pairs = part(study, "wilcoxon", budget, measure="hypervolume_ratio")
    entrants = list(dict.fromkeys([*pairs["first"], *pairs["second"]]))
    rows, bold = [[entrant, *[""] * len(entrants)] for entrant in entrants], set()
    for pair in pairs.itertuples():
        a, b = entrants.index(pair.first), entrants.index(pair.second)
        for row, column, wins, losses in (
            (a, b, pair.wins, pair.losses),
            (b, a, pair.losses, pair.wins),
        ):
            rows[row][column + 1] = f"{wins}:{losses} ({p_text(pair.p_holm)})"
            bold |= {(row, column + 1)} if pair.p_holm < ALPHA and wins > losses else set()
    return Grid(["Algorithm", *entrants], rows, ["Algorithm"], bold)
