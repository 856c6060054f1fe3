"""Gives the columns of a stored table the names, order and types that `Table.columns` gives."""

import os
import re
import warnings
from collections.abc import Callable
from typing import Any

from . import _native
from ._native import InputError

ORDER_COLUMNS = ["order_conductor", "psi", "phi", "relative_class_number", "irregularity_index"]

# A term of a polynomial as the command writes it: a sign, then a number, a power of x, or both.
TERM = re.compile(r"([+-])(?:(\d+)|(?:(\d+)\*)?(x)(?:\^(\d{1,3}))?)")

# A comma between a closing and an opening bracket.
BETWEEN_LISTS = re.compile(r"(?<=[\])]),(?=[\[(])")


def inside(text: str) -> str:
    """What a list holds between its brackets, without the quotation marks and spaces that some formats add."""
    if text[:1] + text[-1:] not in ("[]", "()"):
        raise ValueError(text)
    return re.sub(r"""["' ]""", "", text[1:-1]).removesuffix(",")


def texts(text: str) -> tuple[str, ...]:
    items = inside(text)
    return tuple(items.split(",")) if items else ()


def integers(text: str) -> tuple[int, ...]:
    return tuple(map(int, texts(text)))


def generators(text: str) -> tuple[tuple[int, ...] | tuple[str, ...], ...]:
    """Forms have three integers, and ideals two expressions."""
    items = inside(text)
    if not items:
        return ()
    lists = BETWEEN_LISTS.split(items)
    return tuple(integers(each) if len(texts(each)) == 3 else texts(each) for each in lists)


def coefficients(text: str) -> tuple[int, ...]:
    by_degree: dict[int, int] = {}
    for term in re.findall(r"[+-][^+-]*", "+" + text):
        match = TERM.fullmatch(term)
        if match is None:
            raise ValueError(text)
        sign, constant, factor, variable, exponent = match.groups()
        degree = int(exponent or 1) if variable else 0
        coefficient = int(sign + (constant or factor or "1"))
        by_degree[degree] = by_degree.get(degree, 0) + coefficient
    return tuple(by_degree.get(degree, 0) for degree in range(max(by_degree) + 1))


def whole(text: str) -> int:
    """Pandas writes 2.0 in a column where some value is missing."""
    return int(text.removesuffix(".0"))


# The command's reader leaves these columns as text.
PARSERS: dict[str, Callable[[str], object]] = {
    "polynomial": coefficients,
    "parameters": integers,
    "radicands": integers,
    "units": texts,
    "generators": generators,
    "signature": integers,
    "unit_signature_rank": whole,
    "integral_basis": texts,
    "order_index": whole,
    "class_number_bounds": integers,
}


def parsed(name: str, text: str | None) -> object:
    try:
        return None if text is None else PARSERS[name](text)
    except ValueError:
        raise InputError(f"{text!r:.60} in the column {name} is not as classnum writes it") from None


def read(path: str | os.PathLike[str], names: list[str] | None, progress: bool | None) -> dict[str, list[Any]]:
    file = os.fspath(path)
    columns, unread, remarks = _native.read_table(file, names, progress)
    if names is None:
        order = [*ORDER_COLUMNS, *_native.COLUMNS] if "psi" in columns else [*_native.COLUMNS, *ORDER_COLUMNS]
        names = sorted(columns, key=order.index)
        if unread:
            remarks.append(f"these columns of {file} are not read: {', '.join(unread)}")
    for name in names:
        if name in unread:
            raise InputError(f"the column {name} of {file} cannot be read")
        if name not in columns:
            raise InputError(f"{file} has no values in a column {name!r}")
    for remark in remarks:
        warnings.warn(remark.removeprefix("classnum: "), stacklevel=3)
    for name in PARSERS.keys() & columns.keys():
        columns[name] = [parsed(name, text) for text in columns[name]]
    return {name: columns[name] for name in names}
