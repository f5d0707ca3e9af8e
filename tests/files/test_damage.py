"""Damaged and oversized files give a result or a clear error, never a traceback."""

import random

import pytest

from jitpm_milp import InputError, read_instance, read_result
from jitpm_milp.files.limits import MAX_FILE_BYTES, MAX_JOB_ROWS
from jitpm_milp.files.orlib import read_orlib
from tests.files.sheets import HEADER, JOBS, ods, xls, xlsx
from tests.oracle import DATA

SPLINTERS = [
    *(bytes([byte]) for byte in b'",;\t\n\r\0 -.:/[]{}%(\\\xff'),
    *(b"1e999", b"NaN", b"null", b"true", b"[]", b"9" * 60, b"\\ud800", b"0", b"1/0", b"Total"),
    *(text.encode() for text in ("²", "٣", "½", " h", "Z", "9999-12-31 24:00")),
    *(b"\nperiod length,", b"\nstart:"),
]  # fmt: skip


def damaged(data, seed):
    rng, data = random.Random(seed), bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, size = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 2, 5, 40])
        other = rng.randrange(len(data) + 1)
        choices = [b"", rng.randbytes(size), data[other : other + size], *rng.sample(SPLINTERS, 5)]
        data[at : at + size] = rng.choice(choices)
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def refusals(reader, data, seeds):
    count = 0
    for seed in range(seeds):
        try:
            reader(damaged(data, seed))
        except InputError as error:
            assert str(error)
            count += 1
    return count


@pytest.mark.parametrize(
    "name",
    [
        "tables/calendar-dates.csv",
        "tables/semicolons-decimal-commas.csv",
        "tables/title-gaps-total.txt",
        "tables/extra-columns.csv",
        "edge/awkward-ids.json",
    ],
)
def test_damaged_text_is_read_or_refused(read, name):
    def reader(data):
        read(data, name.partition("/")[2], start="2027-03-12 22:00", time_unit="hours")

    assert 0 < refusals(reader, (DATA / name).read_bytes(), 120) < 120


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_damaged_workbooks_are_read_or_refused_in_silence(read, save, capfd):
    assert refusals(read, save(S=[HEADER, *JOBS]), 12)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("reader", "data"),
    [
        (read_result, (DATA / "formats/result-1.json").read_bytes()),
        (read_orlib, b"1\n 2\n 3 4 5\n 6 7 8\n"),
    ],
    ids=["result", "orlib"],
)
def test_other_damaged_files_are_read_or_refused(tmp_path, reader, data):
    def read(content):
        (tmp_path / "file").write_bytes(content)
        reader(tmp_path / "file")

    assert refusals(read, data, 200)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"jobs": ' + "[" * 100_000, "nested"),
        ('{"jobs": ' + "[" * 40 + "]" * 40 + "}", "nested"),
        ('{"period_length": ' + "9" * 5000 + "}", "digits"),
        ('{"jobs": [{"id": "J", "processing_time": 1, "due_date": 1e999999999}]}', "digits"),
        ("id,p,d\n" + "J,1,2\n" * MAX_JOB_ROWS, "past the limit"),
        ('{"jobs": [' + "{}," * 3_000_000 + "{}]}", "4,000,000 values"),
        ("id,p,d" + "," * 20_000 + "\nJ,1,2" * 1000, "12,000,000 cells"),
        ("id,p,d\n" + "J" * 1001 + ",1,2\n", "1,000 characters"),
        ("id,p,d\n" + "J" * 200_000 + ",1,2\n", "too long"),
    ],
    ids=range(9),
)
def test_input_past_a_limit_is_refused(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="64 MB"):
        read_instance(tmp_path / "big.csv")
