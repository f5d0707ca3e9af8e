"""Just-in-time scheduling of one machine with periodic maintenance.

The names in ``__all__`` are the public API. Each is imported on first use, so that importing the
package loads no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from jitpm_milp.version import __version__ as __version__

if TYPE_CHECKING:
    from jitpm_milp.files.instances import read_instance as read_instance
    from jitpm_milp.files.instances import write_instance as write_instance
    from jitpm_milp.files.results import read_result as read_result
    from jitpm_milp.files.results import write_result as write_result
    from jitpm_milp.heuristic.run import search as search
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

_HOMES = {
    "InputError": "problem.errors",
    "Instance": "problem.instance",
    "Job": "problem.instance",
    "Point": "problem.result",
    "Result": "problem.result",
    "Schedule": "problem.schedule",
    "generate": "problem.generator",
    "plot_front": "report.front_plot",
    "plot_gantt": "report.gantt_plot",
    "read_instance": "files.instances",
    "read_result": "files.results",
    "search": "heuristic.run",
    "write_folder": "report.folder",
    "write_instance": "files.instances",
    "write_report": "report.page",
    "write_result": "files.results",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
