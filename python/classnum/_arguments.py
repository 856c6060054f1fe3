"""Checks the types and sizes of the arguments that several functions share."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, SupportsFloat, SupportsIndex

from . import _foreign, _native
from ._native import InputError, LimitError

Proof = Literal["auto", "proved", "grh"]
# Floats are for the likes of 1e7, which in Sage is not a Python float.
Whole = SupportsIndex | SupportsFloat
Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]


def paths(value: Paths | None) -> list[str]:
    """No path, one, or several."""
    if value is None:
        return []
    if isinstance(value, str | os.PathLike):
        return [os.fspath(value)]
    return [os.fspath(path) for path in value]


def whole(name: str, value: Whole) -> int:
    """An integer. A real number passes if it is whole, and too small to have been rounded."""
    try:
        return _foreign.integer(name, value)
    except TypeError:
        if not isinstance(value, SupportsFloat):
            raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    real = float(value)
    if not (real.is_integer() and abs(real) < 2**53 and value == real):
        raise InputError(f"{name} must be an exact integer, not {value!r}; write a large one like 10**18")
    return int(real)


def word(name: str, value: Whole, bits: int, least: int = 0) -> int:
    """An integer that fits the library's type."""
    number = whole(name, value)
    if number < least:
        raise InputError(f"{name} must be at least {least}")
    if number >> bits > 0:
        raise LimitError(f"{name} is too large, far past the limit")
    return number


def optional(name: str, value: Whole | None, bits: int, least: int = 1) -> int | None:
    return None if value is None else word(name, value, bits, least)


def thread_count(threads: SupportsIndex | None) -> int:
    return 0 if threads is None else word("threads", threads, 32, 1)


def column_names(columns: Iterable[str] | None) -> list[str] | None:
    if isinstance(columns, str):
        return [name.strip() for name in columns.split(",")]
    return None if columns is None else list(columns)


def settings(
    columns: Iterable[str] | None, proof: str, digits: SupportsIndex, expand: bool, threads: SupportsIndex | None
) -> "_native._Settings":
    return column_names(columns), proof, word("digits", digits, 32, 1), bool(expand), thread_count(threads)


def extent(start: Whole, end: Whole | None, prime: bool, count: Whole | None) -> "_native._Extent":
    first = 1 if end is None else word("the range", start, 127)
    last = word("the range", start if end is None else end, 127)
    return first, last, bool(prime), optional("count", count, 64, 0)


def cyclic_orders(group: Iterable[SupportsIndex] | None) -> list[int] | None:
    if group is None:
        return None
    if isinstance(group, str) or not isinstance(group, Iterable):
        raise TypeError("class_group must be a list of the orders of cyclic groups, such as (3, 3)")
    return [word("an order in class_group", order, 64, 1) for order in group]


def ranks(rank: Mapping[int, SupportsIndex] | tuple[SupportsIndex, SupportsIndex] | None) -> list[tuple[int, int]]:
    if rank is None:
        return []
    if not (isinstance(rank, Mapping) or (isinstance(rank, tuple | list) and len(rank) == 2)):
        raise TypeError("rank must be a prime and the least rank there, such as (3, 2), or a dictionary of such")
    pairs = rank.items() if isinstance(rank, Mapping) else [rank]
    return [(word("the prime of a rank", p, 64, 1), word("a rank", least, 32)) for p, least in pairs]
