"""What a pruning rule, a bound or a model assumes of an instance.

An assumption lists the fields beyond the paper's model under which it is known to hold. So a field
that is added to `Job` or `Instance` breaks every assumption until someone has checked it and listed
it here. Code that can do without a rule asks `applies`; code that cannot calls `require`.
A test makes each declared assumption hold for no instance, and checks that its guard trips.
"""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeVar

from jitpm_milp.problem.errors import InputError

T = TypeVar("T")


class Assumption(NamedTuple):
    """A statement about an instance, and the added fields that leave it true."""

    statement: str
    allows: frozenset[str] = frozenset()

    @property
    def on_each_machine(self) -> "Assumption":
        """The same statement about each machine of a plant, for the jobs that it takes."""
        return self._replace(allows=self.allows | {"machines"})


EQUAL_PERIODS = Assumption("equal, evenly spaced periods whose jobs run back to back")
ENDLESS_PERIODS = Assumption(
    "machines that never stop, and run their jobs back to back",
    frozenset({"machines", "endless_period"}),
)
BACK_TO_BACK = Assumption(
    "that jobs may use any period, and run back to back from its start",
    frozenset({"shifts", "closed", "maintenance", "endless_period"}),
)
SEPARATE_PERIODS = Assumption(
    "that what runs in one period has no effect on another",
    BACK_TO_BACK.allows
    | {"jobs_may_pause", "wait_step", "wait_offset", "release_date", "deadline", "fixed_start"}
    | {"family", "setup_times", "first_setup_times"}
    | {"initial_family", "initial_setup_left", "initial_job_count"},
)
LINKED_BY_FAMILY = Assumption(
    "that one period affects the next only through the family for which the machine is set up",
    SEPARATE_PERIODS.allows | {"setups_carry_over"},
)

SEPARATE_MACHINES = Assumption(
    "that one machine affects another only through the jobs that it takes",
    LINKED_BY_FAMILY.allows | {"machines"},
)


def assumes(assumption: Assumption) -> Callable[[T], T]:
    """Declare what a function or a class assumes."""

    def declare(rule: Any) -> Any:
        rule.assumption = assumption
        return rule

    return declare


def applies(rule: Any, rules_in_use: Collection[str]) -> bool:
    """Whether the assumption of `rule` holds for an instance that uses these added fields."""
    return bool(rule.assumption.allows.issuperset(rules_in_use))


def require(rule: Any, rules_in_use: Collection[str], name: str) -> None:
    """Raise an `InputError`, in which `rule` is called `name`, unless it applies."""
    if not applies(rule, rules_in_use):
        unknown = sorted(set(rules_in_use) - rule.assumption.allows)
        raise InputError(
            f"{name} assumes {rule.assumption.statement}, and cannot honour {', '.join(unknown)}"
        )
