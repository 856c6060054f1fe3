"""The signature, the Galois group, the rank of the units' signs and the integral basis. The values are PARI's."""

import pickle

import pytest
from classnum import field, fields, read_table, table

NAMES = ["signature", "galois_group", "unit_signature_rank", "integral_basis"]

CASES = [
    ("x^2-45", [(2, 0), "2T1", 2, ("1", "(x+3)/6")]),
    ("Z[sqrt(45)]", [(2, 0), "2T1", 1, ("1", "x")]),
    ("2*x^2-1", [(2, 0), "2T1", 2, ("1", "2*x")]),
    ("x^3-x^2-2*x-8", [(1, 1), "3T2", 1, ("1", "x", "(x^2+x)/2")]),
    ("x^5-x-1", [(1, 2), None, 1, ("1", "x", "x^2", "x^3", "x^4")]),
]


@pytest.mark.parametrize(("spelling", "expected"), CASES)
def test_they_are_attributes_that_outlast_pickling(spelling, expected):
    row = field(spelling, as_typed=True)
    twin = pickle.loads(pickle.dumps(row))
    assert [getattr(row, name) for name in NAMES] == expected
    assert [getattr(twin, name) for name in NAMES] == expected
    assert twin == row


def test_dictionaries_have_them_only_if_they_are_named():
    assert not {*NAMES} & {*field(5).as_dict(), *fields([5]).columns()}
    assert {*NAMES} <= {*field(5, columns=NAMES).as_dict()}
    assert {*NAMES} <= {*next(table("real-quadratic", 5, columns=NAMES)).as_dict()}
    frame = fields([5, 12], columns=NAMES).to_pandas()
    assert list(frame) == NAMES
    assert list(frame["unit_signature_rank"]) == [2, 1]


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_a_stored_table_gives_them_back(run, tmp_path, form):
    names = ["field", *NAMES]
    path = tmp_path / "table"
    path.write_text(run("table", "real-multiquadratic", "130", "--format", form, "--columns", ",".join(names)).stdout)
    assert read_table(path) == table("real-multiquadratic", 130, columns=names).columns()
