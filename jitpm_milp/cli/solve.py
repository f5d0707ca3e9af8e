"""`jitpm solve`."""

import json
from functools import partial
from pathlib import Path
from typing import Any

from jitpm_milp.cli.flags import MAX_MAKESPAN, SCHEDULER, flag, switch
from jitpm_milp.cli.output import RESULT_FLAGS, Output
from jitpm_milp.cli.source import Source, instance_command
from jitpm_milp.cli.terminal import notify, terminal_progress
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warning


@instance_command(
    formulation=flag("pattern|position", "By default pattern; position is the paper's model."),
    horizon=flag(
        "full|paper", "The paper's number of periods can cut points off the front.", default="full"
    ),
    max_makespan=MAX_MAKESPAN,
    points=flag("N", "At most N points, with both ends; 1 for the least cost.", int),
    gap=flag("G", "Stop once every schedule is matched within this gap, as in 1%."),
    time_limit=flag("S", "Stop after S seconds, with bounds on what is unproven.", float),
    workers=flag("N", "Threads; by default one a core, up to 8.", int),
    scheduler=SCHEDULER,
    solver=flag("NAME", "Another MILP solver, such as cbc; implies position."),
    resolution=flag("X", "Round times to multiples of X, and prove that instance.", float),
    certificate=switch("--certificate", "Add a proof that others can check to --out."),
    **RESULT_FLAGS,
)
def solve(
    source: Source,
    max_makespan: str | None,
    out: Path | None,
    as_json: bool,
    certificate: bool,
    **options: Any,
) -> None:
    """Find the front of cost against makespan, and prove it.

    Ctrl-C gives what was found. With --out a long run saves as it goes, and the same command
    goes on from there.

    \b
    Examples:
      jitpm solve jobs.json
      jitpm solve jobs.xlsx --period-length 480 --maintenance-duration 30 --out plan
      jitpm solve large.json --time-limit 60 --points 10
    """
    if certificate and out is None:
        raise InputError("--certificate writes files, so it needs a folder, as in --out proof")
    output = Output(source, out, as_json)

    from jitpm_milp.exact import solve as solver_module

    with terminal_progress() as progress:
        result = solver_module.solve(
            source.instance,
            max_makespan=source.max_makespan(max_makespan),
            checkpoint=out,
            progress=progress,
            notify=notify,
            **options,
        )
    is_wanted = certificate and not result.interrupted
    output.deliver(result, partial(_certify, options["time_limit"]) if is_wanted else None)


def _certify(seconds: float | None, folder: Path) -> None:
    """Write the certificate of the result in `folder`, and say what it does not cover."""
    from jitpm_milp.certificates import verifying
    from jitpm_milp.files.access import listed

    with terminal_progress() as progress:
        result = json.loads((folder / "result.json").read_bytes())
        certificate, faults = verifying.certify(result, seconds, progress, notify)
    verifying.write_certificate(certificate, folder)
    if faults:
        advice = f"for another try, run: jitpm verify {folder} --anew"
        notify(warning(f"the certificate will not pass: {listed(faults)}; {advice}"))
    else:
        command = f"python {verifying.CHECKER_FILE} result.json {verifying.CERTIFICATE_FILE}"
        notify(f"to check the proof, run in {folder}: {command}")
