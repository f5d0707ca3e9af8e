from jitpm_milp import *  # noqa: F403
from jitpm_milp import __version__ as __version__
