# The one list of public names. Type checkers read it, and `__init__.py` imports from it on demand.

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
from jitpm_milp.study.benchmark import benchmark as benchmark
from jitpm_milp.study.outcomes import Study as Study
from jitpm_milp.study.outcomes import Tuning as Tuning
from jitpm_milp.study.suite import study_fronts as study_fronts
from jitpm_milp.study.tune import tune as tune
from jitpm_milp.verdicts.checking import check as check
from jitpm_milp.version import __version__ as __version__
