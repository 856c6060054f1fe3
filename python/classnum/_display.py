"""How results are shown at the prompt and in notebooks."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

from ._native import Invariants

# The characters that a cell shows, so that a huge unit does not fill the notebook.
LONGEST_CELL = 300


def summary(row: Invariants) -> str:
    group = None if row.class_group is None else list(row.class_group)
    values = {"class number": row.class_number, "class group": group, "regulator": row.regulator}
    known = "".join(f"{name} {value}, " for name, value in values.items() if value is not None)
    return f"<{row.field}: {known}{row.proof}>"


def as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, tuple):
        return "[" + ", ".join(map(str, value)) + "]"
    return str(value)


def cell(value: object) -> str:
    # A digit holds over 3 bits, so a shorter integer fits. Python refuses to spell a very long one.
    if isinstance(value, int) and value.bit_length() > 3 * LONGEST_CELL:
        return f"<td>a number of {value.bit_length()} bits</td>"
    text = as_text(value)
    ellipsis = "&hellip;" if len(text) > LONGEST_CELL else ""
    return f"<td>{escape(text[:LONGEST_CELL])}{ellipsis}</td>"


def vertical(values: Mapping[str, object]) -> str:
    rows = [f"<tr><th>{escape(name)}</th>{cell(value)}</tr>" for name, value in values.items()]
    return "<table>" + "".join(rows) + "</table>"


def horizontal(names: Sequence[str], rows: Iterable[Sequence[object]], caption: str) -> str:
    header = "".join(f"<th>{escape(name)}</th>" for name in names)
    body = "".join("<tr>" + "".join(map(cell, row)) + "</tr>" for row in rows)
    return f"<table><caption>{escape(caption)}</caption><tr>{header}</tr>{body}</table>"
