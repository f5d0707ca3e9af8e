"""The public names of `jitpm_milp`, under the name of the project and of its command."""

from jitpm_milp import __dir__ as __dir__
from jitpm_milp import __getattr__ as __getattr__
