import pytest

from jitpm_milp import read_instance
from jitpm_milp.files.tables import workbook_process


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


@pytest.fixture
def workbooks_in_this_process(monkeypatch):
    """Spares the tests of many small workbooks the start of a process for each."""

    def sheets(data, sheet, most_rows, notify, side_sheets=None):
        return [found for found, _ in workbook_process._sheets(data, sheet, side_sheets, most_rows)]

    monkeypatch.setattr("jitpm_milp.files.tables.reading.workbook_sheets", sheets)
    monkeypatch.setattr("jitpm_milp.files.shop.rule_files.workbook_sheets", sheets)
