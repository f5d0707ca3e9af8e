"""What `jitpm check` prints for a file of several runs."""

import math
from collections.abc import Sequence
from typing import Any

from jitpm_milp.cli.verdict_text import POINT_HEADER, cut_table, point_row
from jitpm_milp.report.wording import counted, printable
from jitpm_milp.study.checked_runs import CheckedStudy
from jitpm_milp.study.pages.findings import study_text
from jitpm_milp.verdicts.assessment import (
    FAULTS,
    FORMAT_VERSION,
    assessment_to_dict,
    run_to_dict,
    tally,
)

_TABLES = ("summary", "metrics", "topsis", "friedman", "wilcoxon", "references")
"""Those of a study's tables that its JSON has. The runs and their points are there already."""


def runs_text(checked: CheckedStudy, in_full: bool) -> str:
    """A row for each run and for each faulty point, the verdict on all, and the study."""
    runs = [run for one in checked.judged for run in one.runs]
    names = ["algorithm", "instance", "seed", *["budget"] * any(run.budget for run in runs)]
    ratios = checked.study.tables["runs"]["hypervolume_ratio"]
    rows = []
    faults = []
    for run, ratio in zip(runs, ratios, strict=True):
        name = [getattr(run, column) for column in names]
        points = run.assessment.points
        own = [[*name, *point_row(point)] for point in points if point.verdict in FAULTS]
        optimal = sum(point.verdict == "optimal" for point in points)
        counts = (f"{count:,}" for count in (len(points), optimal, len(own)))
        rows.append([*name, *counts, "-" if math.isnan(ratio) else f"{ratio:.3f}"])
        faults += own
    header = [*names, "points", "optimal", "faults", "hypervolume ratio"]
    blocks = [cut_table(header, rows, [not run.assessment.valid for run in runs], "run", in_full)]
    if faults:
        blocks.append(
            cut_table([*names, *POINT_HEADER], faults, [0] * len(faults), "fault", in_full)
        )
    verdicts = tally([point for run in runs for point in run.assessment.points])
    verdict = "valid" if checked.valid else "NOT valid"
    false = [claim for one in checked.judged for claim in one.assessment.false_claims]
    proven = (checked.study.tables["references"]["reference"] == "proven").sum()
    blocks.append(
        [
            f"{verdict}: {counted(len(runs), 'run')} with {verdicts}",
            *(f"false claim: {printable(claim)}" for claim in false),
            f"references: {proven:,} of {len(checked.judged):,} proven",
        ]
    )
    return "".join("\n".join(block) + "\n\n" for block in blocks) + study_text(checked.study)


def runs_to_dict(checked: CheckedStudy, notices: Sequence[str]) -> dict[str, Any]:
    """The JSON of `--json`. With one instance, it has all the keys of that for a single front."""
    study = checked.study
    alone = assessment_to_dict(checked.judged[0].assessment) if len(checked.judged) == 1 else {}
    tables = {name: study.tables[name].astype(object) for name in _TABLES}
    return alone | {
        "format_version": FORMAT_VERSION,
        "valid": checked.valid,
        "interrupted": study.interrupted,
        "notices": [*dict.fromkeys([*notices, *study.notices])],
        "false_claims": [claim for one in checked.judged for claim in one.assessment.false_claims],
        "runs": [run_to_dict(run) for one in checked.judged for run in one.runs],
        "study": {n: t.where(t.notna(), None).to_dict("records") for n, t in tables.items()},
    }
