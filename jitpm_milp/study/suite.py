"""The instances that the algorithms are compared on, and the others that they are tuned on."""

from collections.abc import Iterable
from pathlib import Path

from jitpm_milp.files.bundled import instances_folder
from jitpm_milp.files.results import read_result
from jitpm_milp.problem.answers.result import Result
from jitpm_milp.problem.data.instance import Instance
from jitpm_milp.problem.generators.generator import SHAPES, generate

STUDY_SIZES = (10, 20, 30, 50, 100)
"""The numbers of jobs of the study instances, each in every shape."""

STUDY_SEED = 2016
"""The seed of the study instances, whose shipped fronts hold for no other."""


def study_fronts() -> dict[str, Result]:
    """The reference fronts of the 20 study instances, by name.

    Each result holds its instance, and a checked schedule for each point. Its status is
    `complete` if the front is proven, and `partial` if it is the best known.
    """
    return {instance.name: read_front(instance) for instance in study_instances()}


def study_instances(sizes: Iterable[int] = STUDY_SIZES) -> list[Instance]:
    return [generate(jobs, shape, STUDY_SEED) for jobs in sizes for shape in SHAPES]


def tuning_instances() -> list[Instance]:
    """Two middling sizes with a seed of their own, so that tuning does not flatter the study."""
    return [generate(jobs, shape, 7001) for jobs in (20, 50) for shape in SHAPES]


def shipped_front(instance: Instance) -> Result | None:
    """The reference front, if `instance` is one of the study's."""
    sizes = [jobs for jobs in STUDY_SIZES if jobs == len(instance.jobs)]
    return read_front(instance) if instance in study_instances(sizes) else None


def read_front(instance: Instance) -> Result:
    return read_result(front_path(instance))


def instance_path(instance: Instance) -> Path:
    return instances_folder() / "study" / f"{instance.name}.json"


def front_path(instance: Instance) -> Path:
    return instance_path(instance).with_suffix(".front.json")
