"""What goes in and what comes out."""

import copy
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction

import classnum
import numpy
import pandas
import pytest
from classnum import InputError, LimitError, UnsupportedError, _display, classify, field, orders, pell, table

FIELDS = ["-4027", "-44", "79", "x^4+102*x^2+153", "x^4-4*x^2+2", "Q(sqrt(107+208*i))", "Q(sqrt(2),sqrt(-23))"]


class Whole:
    """An integer as Sage's are: not an `int`, but with `__index__`."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def as_json(values):
    return json.loads(json.dumps(values, default=str))


@pytest.mark.parametrize("spelling", FIELDS)
def test_every_column_of_the_command_is_an_equal_attribute(run, spelling):
    expected, row = json.loads(run(spelling, "--format", "json").stdout), field(spelling)
    by_name = {
        "signature",
        "galois_group",
        "unit_signature_rank",
        "integral_basis",
        "order_index",
        "conductor_ideal",
        "class_number_bounds",
    }
    assert {name for name in dir(row) if name[0] != "_"} == {*expected, *by_name, "as_dict"}
    assert set(row.as_dict()) == {name for name, value in expected.items() if value is not None}
    # The command writes the polynomial out, in x.
    written = expected.pop("polynomial").replace("^", "**")
    assert eval(written, {"x": 10**9}) == sum(c * 10 ** (9 * k) for k, c in enumerate(row.polynomial))
    assert as_json({name: getattr(row, name) for name in expected}) == expected


@pytest.mark.parametrize(
    ("family", "keywords", "flags"),
    [
        ("imaginary-quadratic", {"orders": True}, ["--orders"]),
        ("real-quadratic", {"prime": True, "digits": 12}, ["--prime", "--digits", "12"]),
        ("imaginary-cyclic-quartic", {"count": 7}, ["--count", "7"]),
        ("real-cyclic-quartic", {"threads": 1}, []),
        ("relative-quadratic", {"base": -7}, ["--base=-7"]),
        ("imaginary-multiquadratic", {"degree": 8}, ["--degree", "8"]),
        ("quartic", {"real_places": 0, "galois_group": "4T3"}, ["--real-places", "0", "--galois-group", "4T3"]),
        ("imaginary-quadratic", {"rank": {2: 2}, "divisible_by": 8}, ["--rank", "2:2", "--divisible-by", "8"]),
        ("imaginary-quadratic", {"rank": (3, 1), "class_number": 6}, ["--rank", "3:1", "--class-number", "6"]),
        ("imaginary-quadratic", {"class_group": (2, 2)}, ["--class-group", "2,2"]),
        ("cubic", {"first_of_each": "class_group"}, ["--first-of-each", "class_group"]),
        ("real-multiquadratic", {}, []),
    ],
)
def test_rows_and_columns_are_those_of_the_command(run, family, keywords, flags):
    lines = run("table", family, "20..600", "--format", "json", *flags).stdout.splitlines()
    rows = [json.loads(line) for line in lines]
    expected = {name: [row[name] for row in rows] for name in rows[0]}
    ours = list(table(family, 20, 600, **keywords))
    assert as_json({name: [getattr(row, name) for row in ours] for name in expected}) == expected
    expected["regulator"] = [float(regulator) for regulator in expected["regulator"]]
    assert as_json(table(family, 20, 600, **keywords).columns()) == expected


def test_columns_of_a_long_table_are_its_rows():
    columns = table("imaginary-quadratic", 300_000).columns()
    rows = list(table("imaginary-quadratic", 300_000))
    assert columns == {name: [getattr(row, name) for row in rows] for name in columns}


def test_columns_take_what_a_loop_has_left():
    rows = table("imaginary-quadratic", 8, columns="discriminant, class_number")
    assert next(rows).discriminant == -3
    assert rows.columns() == {"discriminant": [-4, -7, -8], "class_number": [1, 1, 1]}
    assert list(rows) == []


def test_pandas_gets_numeric_columns():
    frame = pandas.DataFrame(table("real-quadratic", 100).columns())
    assert (frame.discriminant.dtype, frame.class_number.dtype, frame.regulator.dtype) == ("int64", "int64", "float64")
    assert list(pandas.DataFrame(orders(2, 4)).psi) == [1, 2, 4, 4]


def test_long_regulators_are_not_cut_to_floats():
    assert table("real-quadratic", 5, digits=20).columns()["regulator"] == [Decimal("0.48121182505960344750")]


@pytest.mark.parametrize("kind", [int, Whole])
@pytest.mark.parametrize("d", [-(2**63) - 4, -(2**63), 2**63 - 3, 2**63, 2**64 + 1, -3 * 10**22])
def test_discriminants_past_a_word_go_in_and_out(kind, d):
    assert field(kind(d), columns=["discriminant"]).discriminant == d


def test_integers_too_long_for_str_go_in_and_out():
    assert field(f"Q(sqrt({Decimal(7 * 10**5000)}))").discriminant == 28
    with pytest.raises(LimitError, match=r"10\^100"):
        field(10**5000 + 1)
    [(x, y)] = pell(Whole(10**9 + 9))
    assert x * x - (10**9 + 9) * y * y == 1
    assert x > 10**5000


@pytest.mark.parametrize("kind", [Whole, numpy.int64])
def test_foreign_integers_serve_for_every_argument(kind):
    assert field(kind(79), digits=kind(5)).regulator == Decimal("5.0751")
    ours = table("relative-quadratic", kind(9), kind(99), base=kind(-3), count=kind(4), threads=kind(1))
    assert list(ours) == list(table("relative-quadratic", 9, 99, base=-3))[:4]
    assert len(classify("imaginary-multiquadratic", class_number_divides=kind(1), degree=kind(8))) == 17
    assert list(orders(kind(-3), kind(9))) == list(orders(-3, 9))
    assert pell(kind(2), kind(-1), count=kind(2)) == [(1, 1), (7, 5)]


@pytest.mark.parametrize("bound", [1e2, Decimal(100), Fraction(100)])
def test_a_whole_real_number_is_a_bound(bound):
    assert list(table("real-quadratic", bound)) == list(table("real-quadratic", 100))


def test_sage_objects_are_known_by_their_methods():
    class Polynomial:
        def variables(self):
            return ("y",)

        def __str__(self):
            return "1/2*y^2 + 23/2"

    class NumberField:
        def absolute_polynomial(self):
            return Polynomial()

    assert field(Polynomial()) == field(NumberField()) == field(-23)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: field(0), InputError, "discriminant"),
        (lambda: field("x^65+x+3"), UnsupportedError, "degree 65"),
        (lambda: field("9^9^9"), LimitError, "limit"),
        (lambda: field(10**100_000), LimitError, "10000 digits"),
        (lambda: field(1.5), TypeError, "not float"),
        (lambda: field(5, columns=["h"]), InputError, "unknown column"),
        (lambda: field(5, proof="maybe"), InputError, "maybe"),
        (lambda: field(5, digits=0), InputError, "at least 1"),
        (lambda: field(5).h, AttributeError, "'h'"),
        (lambda: table("quintic", 9), UnsupportedError, "quintic"),
        (lambda: table("real-quadratic", 9, 5), InputError, "reversed"),
        (lambda: table("real-quadratic", -9), InputError, "at least"),
        (lambda: table("real-quadratic", "9"), TypeError, "not str"),
        (lambda: table("real-quadratic", 9.5), InputError, "exact integer"),
        (lambda: table("real-quadratic", 1e23), InputError, "exact integer"),
        (lambda: table("real-quadratic", float("nan")), InputError, "exact integer"),
        (lambda: table("real-quadratic", 10**30), LimitError, r"10\^24"),
        (lambda: table("real-quadratic", 10**300), LimitError, "too large"),
        (lambda: table("real-quadratic", 9, threads=0), InputError, "threads"),
        (lambda: classify("imaginary-quadratic"), InputError, "either"),
        (lambda: classify("real-quadratic", class_number=1), UnsupportedError, "cannot be classified"),
        (lambda: orders(4, 9), InputError, "square"),
        (lambda: pell(4), InputError, "square"),
        (lambda: pell(2, count=10**7), LimitError, "100 MB"),
    ],
)
def test_bad_input_raises_an_exception_that_names_the_cause(call, kind, message):
    with pytest.raises(kind, match=message) as caught:
        call()
    assert caught.type is kind


def test_input_errors_share_one_base():
    assert UnsupportedError.__bases__ == LimitError.__bases__ == (InputError,)
    assert InputError.__bases__ == (ValueError,)


@pytest.mark.parametrize("spelling", FIELDS)
def test_a_result_survives_pickling(spelling):
    row = field(spelling)
    twin = pickle.loads(pickle.dumps(row))
    assert (twin, hash(twin), repr(twin), copy.deepcopy(twin)) == (row, hash(row), repr(row), row)
    assert [getattr(twin, name) for name in row.as_dict()] == list(row.as_dict().values())
    assert twin != field(5) and twin != spelling
    with pytest.raises(AttributeError):
        twin.class_number = 0


def test_lists_and_orders_survive_pickling():
    fields, rows = classify("imaginary-quadratic", class_number=2), list(orders(5, 9))
    twins = pickle.loads(pickle.dumps((fields, rows)))
    assert twins == (fields, rows)
    assert twins[0].complete == "proved"


def test_results_and_errors_cross_between_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(field, FIELDS)) == list(map(field, FIELDS))
        assert type(pool.submit(field, "9^9^9").exception()) is LimitError


def test_notebooks_get_tables():
    assert "<tr><th>class_group</th><td>[3, 3]</td></tr>" in field(-4027)._repr_html_()
    html = classnum.classify("imaginary-quadratic", class_number=4)._repr_html_()
    assert "54 fields; completeness: proved; the first 50" in html
    assert html.count("<tr>") == 51
    assert len(field(10**9 + 9, expand=True)._repr_html_()) < 2000


def test_html_is_escaped():
    assert _display.vertical({"<a>": "<b>&"}) == "<table><tr><th>&lt;a&gt;</th><td>&lt;b&gt;&amp;</td></tr></table>"
    html = _display.horizontal(["<x>"], [[("<x>",)]], "<x>")
    assert html.count("&lt;x&gt;") == 3 and "<x>" not in html


def test_as_typed_gives_units_in_the_root_of_the_callers_polynomial():
    for spelling in ("x^3+9*x^2+27*x+16", (16, 27, 9, 1)):
        row = classnum.field(spelling, as_typed=True)
        assert (row.field, row.polynomial, row.units) == ("x^3-11", (16, 27, 9, 1), ("-18*x^2-148*x-371",))
        assert classnum.fields([spelling, 5], as_typed=True) == [row, classnum.field(5)]
