"""From finished experiments to the parameter file, the tables and the report."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from jitpm_milp.files.access import listed
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.heuristic.parameter_file import write_parameters
from jitpm_milp.report.wording import counted
from jitpm_milp.study.pages.tuning import tuning_page
from jitpm_milp.study.runs.records import write_tables
from jitpm_milp.study.tuning.outcome import Tuning
from jitpm_milp.study.tuning.responses import Trial, ratios, telling
from jitpm_milp.study.tuning.tables import tuning_tables


def analyse(trials: Sequence[tuple[Trial, Trial]], folder: Path) -> Tuning:
    """From each algorithm's array and confirmation."""
    chosen = {
        check.experiment.algorithm: check.experiment.search(check.settings[0]).parameters
        for _, check in trials
    }
    notices = tuple(notice for pair in trials for notice in _notices(*pair))
    tuning = Tuning(folder, chosen, tuning_tables(trials), notices)
    first = trials[0][0]
    note = f"Tuned on {counted(len(first.cases), 'instance')}, decoder {first.experiment.decoder}."
    write_parameters(chosen, folder / "parameters.json", note)
    write_tables(tuning.tables, folder)
    write_atomically(folder / "report.html", tuning_page(tuning, [array for array, _ in trials]))
    return tuning


def _notices(array: Trial, check: Trial) -> Iterator[str]:
    name = array.experiment.algorithm
    if errors := [facts["error"] for _, facts in array.outcomes + check.outcomes if facts["error"]]:
        yield (
            f"{counted(len(errors), 'run')} of {name} failed, and count as the worst response. "
            f"The first: {errors[0]}"
        )
    if mute := [
        case.name for case, told in zip(array.cases, telling(array), strict=True) if not told
    ]:
        yield f"No run of {name} on {listed(mute)} has an MOCV, so the choice leaves that out."
    chosen, middle = ratios(check, array)
    if chosen < middle:
        yield (
            f"The choice for {name} is not confirmed: with fresh seeds its S/N ratio is "
            f"{middle - chosen:.2f} dB below that of the middle levels."
        )
