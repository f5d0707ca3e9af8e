"""How the machine keeps its set-up, in words."""

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.report.wording import duration_words, printable

_CARRY_OVER = {
    "never": "Set-ups do not carry over: the machine is set up afresh for each period.",
    "breaks": "Set-ups carry over through breaks, but not through maintenance.",
    "always": "Set-ups carry over through breaks and maintenance.",
}
"""Each value of `setups_carry_over` as a sentence."""


def setup_summary(instance: Instance) -> str | None:
    """The rule for carry-over and the set-up at time 0; None for a machine without set-ups."""
    if not instance.setup_families:
        return None
    rule = _CARRY_OVER[instance.setups_carry_over]
    if instance.initial_family is None:
        return rule
    family = printable(instance.initial_family)
    if instance.initial_setup_left:
        left = duration_words(instance, instance.initial_setup_left)
        return f"{rule} At the start the set-up for {family} is under way, with {left} left."
    return f"{rule} At the start the machine is set up for {family}."
