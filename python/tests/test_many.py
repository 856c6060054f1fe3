"""Many fields at once, stored tables, data frames and progress."""

import io
import pickle
from contextlib import redirect_stderr

import pytest
from classnum import InputError, LimitError, classify, field, fields, orders, read_table, table


@pytest.mark.parametrize("threads", [1, 3])
def test_many_fields_are_those_of_a_plain_loop(threads):
    spellings = [*range(-3, -2000, -4), "x^3-11", (5, 0, 1), "Q(sqrt(2),sqrt(-23))"]
    assert fields(iter(spellings), threads=threads) == [field(spelling) for spelling in spellings]
    assert fields([]) == []


def test_a_refused_item_is_named_by_its_position():
    spellings = [5, "9^9^9", 13, 10**100_000]
    with pytest.raises(LimitError, match="item 1"):
        fields(spellings[:3])
    found = pickle.loads(pickle.dumps(fields(spellings, strict=False)))
    assert found == [field(5), field(13)]
    assert {position: type(error) for position, error in found.refused.items()} == {1: LimitError, 3: LimitError}
    with pytest.raises(TypeError, match="list of fields"):
        fields("23")


def test_tables_and_lists_give_the_same_data_frame():
    names = ["field", "class_group", "regulator"]
    frame = table("imaginary-quadratic", 11, columns=names).to_pandas()
    assert list(frame.columns) == names
    assert frame.equals(fields([-3, -4, -7, -8, -11], columns=names).to_pandas())
    listed = classify("imaginary-quadratic", class_number=1).to_pandas()
    assert frame.equals(listed[names][:5])


@pytest.mark.parametrize(("name", "form"), [("t.txt", "text"), ("t.csv.gz", "csv"), ("t.json.zst", "json")])
@pytest.mark.parametrize("family", ["real-quadratic", "imaginary-cyclic-quartic", "real-multiquadratic"])
def test_a_stored_table_reads_as_its_columns(run, tmp_path, family, name, form):
    names = "field,polynomial,discriminant,parameters,radicands,class_group,generators,regulator,units,unit_norm,proof"
    run("table", family, "120", "--columns", names, "--format", form, "--output", tmp_path / name, check=True)
    columns = table(family, 120, columns=names).columns()
    expected = [(key, values) for key, values in columns.items() if set(values) != {None}]
    assert list(read_table(tmp_path / name).items()) == expected
    assert read_table(tmp_path / name, columns=["class_group"]) == {"class_group": columns["class_group"]}


def test_stored_orders_read_as_their_columns(run, tmp_path):
    run("orders", "2", "50", "--output", tmp_path / "orders.txt", check=True)
    assert list(zip(*read_table(tmp_path / "orders.txt").values(), strict=True)) == [row[:4] for row in orders(2, 50)]


def test_what_is_wrong_with_a_stored_table_is_told(tmp_path):
    path = tmp_path / "t.csv"
    with pytest.raises(InputError, match="cannot be read"):
        read_table(path)
    with pytest.raises(InputError, match="unfinished"):
        read_table(tmp_path / "t.csv.partial")
    path.write_text("discriminant,class_number\n-3,1\n-4,one\n")
    with pytest.raises(InputError, match="line 3"):
        read_table(path)
    path.write_text("discriminant,class_number\n-3,1")
    with pytest.warns(UserWarning, match="cut short"):
        read_table(path)
    path.write_text("discriminant,class_number,colour\n-3,1,red\n")
    with pytest.warns(UserWarning, match="not read: colour"):
        assert read_table(path) == {"discriminant": [-3], "class_number": [1]}
    with pytest.raises(InputError, match="regulator"):
        read_table(path, columns=["regulator"])


@pytest.mark.parametrize(
    "arguments",
    [("imaginary-quadratic", 6000), ("real-quadratic", 10**19, 10**19 + 30), ("imaginary-multiquadratic", 130)],
)
def test_the_columns_of_an_unread_table_are_those_of_a_begun_one(arguments):
    unread, begun = table(*arguments), table(*arguments)
    next(begun)
    assert {name: values[1:] for name, values in unread.columns().items()} == begun.columns()
    assert list(unread) == []


class Seen(Exception):
    pass


class Terminal(io.StringIO):
    """Ends the call that shows the text that is waited for."""

    def __init__(self, awaited, is_terminal):
        super().__init__()
        self.awaited = awaited
        self.is_terminal = is_terminal

    def isatty(self):
        return self.is_terminal

    def write(self, text):
        if self.awaited in text:
            raise Seen
        return super().write(text)


@pytest.mark.parametrize("progress", [None, True])
@pytest.mark.parametrize(
    ("call", "awaited"),
    [
        (lambda **given: field("-1e61-379", **given), "sieving"),
        (lambda **given: fields([5, "-1e61-379"], **given), "1 row, 50%"),
        (lambda **given: table("real-quadratic", 10**10, **given).columns(), " rows, "),
        (
            lambda **given: next(table("imaginary-quadratic", 4_996_000_000, 5 * 10**9, threads=1, **given)),
            "counting forms",
        ),
        (lambda **given: classify("imaginary-quadratic", class_number=2000, **given), "counting quadratic classes"),
    ],
)
def test_a_long_call_shows_progress_on_a_terminal_or_on_request(call, awaited, progress):
    with redirect_stderr(Terminal(awaited, is_terminal=progress is None)), pytest.raises(Seen):
        call(progress=progress)


def test_a_table_is_whole_after_its_columns_were_interrupted():
    rows = table("real-quadratic", 10**10, progress=True)
    with redirect_stderr(Terminal(" rows, ", is_terminal=True)), pytest.raises(Seen):
        rows.columns()
    assert next(rows).discriminant == 5


def test_an_exception_leaves_a_loop_that_shows_progress_and_the_line_is_wiped():
    screen = io.StringIO()
    with redirect_stderr(screen), pytest.raises(Seen):
        for _ in table("real-quadratic", 10**10, progress=True):
            if screen.tell() > 0:
                raise Seen
    assert screen.getvalue().startswith("\rclassnum ")
    assert screen.getvalue().endswith(" \r")
