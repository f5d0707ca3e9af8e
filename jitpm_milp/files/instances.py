"""Reading an instance from any kind of file, and writing it as JSON."""

from jitpm_milp.files.access import FilePath, faults_at
from jitpm_milp.files.atomic import write_atomically
from jitpm_milp.files.instance_json import instance_from_dict, instance_to_dict
from jitpm_milp.files.jsontext import json_text, read_json
from jitpm_milp.problem.instance import Instance


def read_instance(path: FilePath, *, notify=None, **overrides) -> Instance:
    """Read a JSON instance; keyword arguments replace its values."""
    data = read_json(path)
    with faults_at(path):
        return instance_from_dict(data, {k: v for k, v in overrides.items() if v}, notify)


def write_instance(instance: Instance, path: FilePath) -> None:
    """Write `instance` as JSON, whole or not at all."""
    write_atomically(path, json_text(instance_to_dict(instance)))
