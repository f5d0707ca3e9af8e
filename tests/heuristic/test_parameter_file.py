import pytest

from jitpm_milp import InputError, generate, search
from jitpm_milp.heuristic.parameter_file import read_parameters, write_parameters
from tests.oracle import DATA

SAMPLE = DATA / "formats" / "parameters-1.json"


def test_version_1_is_read_and_written_back_unchanged(tmp_path):
    parameters = read_parameters(SAMPLE)
    assert parameters["mopso"] == {"c1": 1.5, "grid": 5}
    write_parameters(parameters, tmp_path / "copy.json", "a frozen sample")
    assert (tmp_path / "copy.json").read_text() == SAMPLE.read_text()


def test_single_parameters_override_the_file():
    result = search(generate(5), algorithm="nsga2", parameters=SAMPLE, iterations=5)
    assert result.method["evaluations"] == 10 + 5 * 10


def test_a_file_without_the_algorithm_says_which_it_has():
    with pytest.raises(InputError, match=r"no parameters for anneal; .*nsga2, mopso"):
        search(generate(5), parameters=SAMPLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "a parameter file is like"),
        ('{"population": 5}', "a parameter file is like"),
        ('{"format_version": 2, "parameters": {}}', "upgrade jitpm"),
        ('{"format_version": 2}', "upgrade jitpm"),
        ('{"parameters": {}, "seed": 1}', "the key 'seed'"),
        ('{"parameters": {"pso": {}}}', "not 'pso'"),
        ('{"parameters": {"nrga": 5}}', "nrga: must be an object"),
        ('{"parameters": {"mopso": {"grid": 0}}}', "mopso: grid must be"),
    ],
)
def test_a_fault_names_the_file_and_the_cause(tmp_path, text, message):
    path = tmp_path / "bad.json"
    path.write_text(text)
    with pytest.raises(InputError, match=rf"bad\.json: .*{message}"):
        read_parameters(path)
