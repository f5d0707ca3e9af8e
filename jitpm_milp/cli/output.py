"""Handing a result over, so that a fault on the way does not lose it."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

import jitpm_milp
from jitpm_milp.cli.flags import JSON, flag, switch
from jitpm_milp.cli.source import Source, result_in
from jitpm_milp.cli.statuses import INTERRUPTED, NO_SCHEDULE
from jitpm_milp.cli.terminal import complain, emit, ensure_output_is_open, notify
from jitpm_milp.problem.errors import InputError
from jitpm_milp.problem.notices import warnings_first

if TYPE_CHECKING:
    from jitpm_milp.problem.answers.changes import PlanChanges

RESULT_FLAGS = {
    "keep_order": switch(
        "--keep-order", "With --previous: keep its jobs in their order, and put new ones in."
    ),
    "suggest": flag(
        "RULE",
        "How to choose the suggested point: machine-rate, near-cheapest or knee. By default the "
        "first if there is a rate, and else the second if there are dates.",
    ),
    "out": flag("DIR", "Write report.html, plan.xlsx and files for programs here.", Path),
    "as_json": JSON,
}
"""The flags of both commands that give a result."""


def emit_instance(instance: "jitpm_milp.Instance") -> None:
    """Print `instance` as JSON."""
    from jitpm_milp.files.instance_json import instance_to_dict
    from jitpm_milp.files.jsontext import json_text

    emit(json_text(instance_to_dict(instance)))


class Output:
    """Where a result goes. Make it before the run: that reads the input and checks the way out."""

    def __init__(
        self, source: Source, out: Path | None, as_json: bool, *other_inputs: Path | None
    ) -> None:
        from jitpm_milp.files.atomic import ensure_replaceable
        from jitpm_milp.report.folder import FILE_NAMES

        self.source = source
        self.out = out
        self.as_json = as_json
        _ = source.instance  # bad input must not leave an empty folder behind
        if out is None:
            ensure_output_is_open()
        else:
            for name in FILE_NAMES:
                ensure_replaceable(out / name, [result_in(source.path), *other_inputs])

    def deliver(
        self, result: "jitpm_milp.Result", certify: Callable[[Path], None] | None = None
    ) -> NoReturn:
        """Write and print `result`, then exit with the status that it calls for.

        `certify` adds a certificate to the folder, once the result is safe there.
        """
        notices = warnings_first([*self.source.notices, *result.notices])
        result = replace(result, notices=notices, changes=self._changes(result))
        notify(*notices)
        try:
            unsaved = self._save(result)
            unprinted = self._print(result)
        except KeyboardInterrupt:
            complain(_rescue(result), label="note")
            raise
        if result.interrupted:
            goes_on = self.out is not None and any(self.out.glob("checkpoint-*.json"))
            goes_on = goes_on and "formulation" in result.method
            notify("interrupted" + "; the same command goes on from here" * goes_on)
        if unsaved or unprinted:
            safe = self.out is not None and not unsaved
            fate = f"the result is in {self.out}" if safe else _rescue(result)
            raise InputError(*unsaved, *unprinted, fate)
        if self.out is not None and certify:
            certify(self.out)
        elif self.out is not None and _has_certificate(self.out):
            notify(f"its certificate is an earlier run's; jitpm verify {self.out} --anew renews it")
        raise typer.Exit(INTERRUPTED if result.interrupted else 0 if result.points else NO_SCHEDULE)

    def _changes(self, result: "jitpm_milp.Result") -> "PlanChanges | None":
        """The result's changes, with the previous plan itself only if that is overwritten."""
        if (changes := result.changes or self.source.changes) is None:
            return None
        from jitpm_milp.planning.previous import is_planned_from

        is_overwritten = self.out is not None and is_planned_from(self.out, changes)
        return changes if is_overwritten else replace(changes, followed=None)

    def _save(self, result: "jitpm_milp.Result") -> tuple[str, ...]:
        if self.out is not None:
            try:
                jitpm_milp.write_folder(result, self.out, notify=notify)
            except InputError as error:
                return error.faults
            advice = f"; open {self.out / 'report.html'} to see the schedules"
            notify(f"saved in {self.out}{advice * bool(result.points)}")
        return ()

    def _print(self, result: "jitpm_milp.Result") -> tuple[str, ...]:
        from jitpm_milp.report.text import front_text

        try:
            emit(_as_json(result) if self.as_json else front_text(result))
        except InputError as error:
            return error.faults
        return ()


def _as_json(result: "jitpm_milp.Result") -> str:
    from jitpm_milp.files.jsontext import json_text
    from jitpm_milp.files.results import result_to_dict

    return json_text(result_to_dict(result))


def _has_certificate(folder: Path) -> bool:
    from jitpm_milp.certificates.verifying import CERTIFICATE_FILE

    return (folder / CERTIFICATE_FILE).exists()


def _rescue(result: "jitpm_milp.Result") -> str:
    """Save `result` wherever possible, and return a sentence that says where."""
    import tempfile

    places = [Path(os.curdir), Path(os.path.expanduser("~"))]
    with suppress(OSError):
        places.insert(0, Path(tempfile.gettempdir()))
    for folder in places:
        with suppress(InputError):
            jitpm_milp.write_result(
                result, path := folder / f"jitpm-result-{os.urandom(6).hex()}.json"
            )
            return f"the result was saved as {path} instead"
    complain(_as_json(result), label="result")
    return "no folder could take the result, so it stands above"
