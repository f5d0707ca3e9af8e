"""Just-in-time scheduling of one machine with periodic maintenance.

The names in ``__all__`` are the public API. Each is imported on first use, so that importing the
package loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from jitpm_milp.version import __version__ as __version__

if TYPE_CHECKING:
    from jitpm_milp.exact.position.model import build_model as build_model
    from jitpm_milp.exact.solve import solve as solve
    from jitpm_milp.files.instances import read_instance as read_instance
    from jitpm_milp.files.instances import write_instance as write_instance
    from jitpm_milp.files.results import read_result as read_result
    from jitpm_milp.files.results import write_result as write_result
    from jitpm_milp.heuristic.run import search as search
    from jitpm_milp.model_files.writing import export as export
    from jitpm_milp.problem.errors import InputError as InputError
    from jitpm_milp.problem.generator import generate as generate
    from jitpm_milp.problem.instance import Instance as Instance
    from jitpm_milp.problem.instance import Job as Job
    from jitpm_milp.problem.result import Point as Point
    from jitpm_milp.problem.result import Result as Result
    from jitpm_milp.problem.schedule import Schedule as Schedule
    from jitpm_milp.report.folder import write_folder as write_folder
    from jitpm_milp.report.front_plot import plot_front as plot_front
    from jitpm_milp.report.gantt_plot import plot_gantt as plot_gantt
    from jitpm_milp.report.page import write_report as write_report
    from jitpm_milp.study.comparison.run import benchmark as benchmark
    from jitpm_milp.study.comparison.study import Study as Study
    from jitpm_milp.study.suite import study_fronts as study_fronts
    from jitpm_milp.study.tuning.outcome import Tuning as Tuning
    from jitpm_milp.study.tuning.run import tune as tune
    from jitpm_milp.verdicts.checking import check as check

_HOMES = {
    "InputError": "problem.errors",
    "Instance": "problem.instance",
    "Job": "problem.instance",
    "Point": "problem.result",
    "Result": "problem.result",
    "Schedule": "problem.schedule",
    "Study": "study.comparison.study",
    "Tuning": "study.tuning.outcome",
    "benchmark": "study.comparison.run",
    "build_model": "exact.position.model",
    "check": "verdicts.checking",
    "export": "model_files.writing",
    "generate": "problem.generator",
    "plot_front": "report.front_plot",
    "plot_gantt": "report.gantt_plot",
    "read_instance": "files.instances",
    "read_result": "files.results",
    "search": "heuristic.run",
    "study_fronts": "study.suite",
    "tune": "study.tuning.run",
    "write_folder": "report.folder",
    "write_instance": "files.instances",
    "write_report": "report.page",
    "write_result": "files.results",
    "solve": "exact.solve",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
