"""How the machine keeps its set-up, in words."""

from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.report.wording import duration_words, has_setups, printable, said_of_machines

_CARRY_OVER = {
    "never": "Set-ups do not carry over: the machine is set up afresh for each period.",
    "breaks": "Set-ups carry over through breaks, but not through maintenance.",
    "always": "Set-ups carry over through breaks and maintenance.",
}
"""Each value of `setups_carry_over` as a sentence."""


def setup_summary(instance: Instance) -> str | None:
    """The rules for carry-over and the set-ups at time 0; None if there are no set-ups."""
    rules = said_of_machines(instance, _carry_over)
    sentences = [f"On {machines}: " * bool(machines) + rule for rule, machines in rules.items()]
    states = [
        _initial_state(each)
        for each in instance.by_machine
        if has_setups(each) and each.initial_family is not None
    ]
    if states:
        sentences.append(f"At the start {'; '.join(states)}.")
    return " ".join(sentences) or None


def _carry_over(machine: Instance) -> list[str]:
    return [_CARRY_OVER[machine.setups_carry_over]] * has_setups(machine)


def _initial_state(machine: Instance) -> str:
    family = printable(machine.initial_family or "")
    name = printable(machine.machine_id or "")
    if machine.initial_setup_left:
        left = duration_words(machine, machine.initial_setup_left)
        return f"the set-up for {family}{f' on {name}' * bool(name)} is under way, with {left} left"
    return f"{name or 'the machine'} is set up for {family}"
