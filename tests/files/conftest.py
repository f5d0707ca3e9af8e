import pytest

from jitpm_milp import read_instance


@pytest.fixture
def notices():
    return []


@pytest.fixture
def read(tmp_path, notices):
    """Reads text or bytes as a job table, for a machine with periods of 100."""

    def run(content, name="jobs.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        machine = {"period_length": 100, "maintenance_duration": 1}
        return read_instance(path, notify=notices.append, **machine | options)

    return run
