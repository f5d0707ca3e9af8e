import pytest

from jitpm_milp.report.advice import clauses


@pytest.mark.parametrize(
    ("notice", "stated"),
    [
        ("H is read as family; --column family=none leaves it out", "H is read as family"),
        (
            "It is doubled. To undo that, give --where A=b. Two rows differ.",
            "It is doubled. Two rows differ.",
        ),
        ("A is 'x; --y' and B is a--b; both count", "A is 'x; --y' and B is a--b; both count"),
        ("the job's time is long; --column \"a=b; c\" picks the order's", "the job's time is long"),
        ("Keeping it (--keep-order) would cost 5 (2%).", "Keeping it would cost 5 (2%)."),
        ("--where keeps 2 of 5 rows", "--where keeps 2 of 5 rows"),
    ],
)
def test_a_notice_keeps_what_it_states_without_its_advice(notice, stated):
    parts = clauses(notice)
    assert "".join(text for text, _ in parts) == notice
    assert "".join(text for text, is_advice in parts if not is_advice) == stated
