"""Class numbers, class groups, units and regulators of number fields, fast and with proof.

>>> import classnum
>>> classnum.field("Q(sqrt(-4027))").class_group
(3, 3)

Integers may be Python's, Sage's or NumPy's. Bad input raises `InputError`, a `ValueError`.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, SupportsIndex

from . import _arguments, _foreign, _native, _stored
from ._arguments import Proof as _Proof
from ._arguments import Whole as _Whole
from ._arithmetic import Element, Ideal, PowerProduct, Ring
from ._forms import Form, FormClass, Solutions, solve
from ._group import ClassGroup
from ._lists import Classified, Fields
from ._native import InputError, Invariants, LimitError, Table, UnsupportedError, __version__
from ._residues import ResidueGroup

__all__ = [
    "ClassGroup",
    "Classified",
    "Element",
    "Fields",
    "Form",
    "FormClass",
    "Ideal",
    "InputError",
    "Invariants",
    "LimitError",
    "Order",
    "PowerProduct",
    "ResidueGroup",
    "Ring",
    "Solutions",
    "Table",
    "UnsupportedError",
    "__version__",
    "certificate",
    "classify",
    "field",
    "fields",
    "orders",
    "pell",
    "read_table",
    "solve",
    "table",
]


def field(
    spelling: object,
    /,
    *,
    columns: Iterable[str] | None = None,
    proof: _Proof = "auto",
    digits: SupportsIndex = 15,
    expand: bool = False,
    as_typed: bool = False,
    relations: _arguments.Paths | None = None,
    progress: bool | None = None,
) -> Invariants:
    """The invariants of one field: all of them, or those that `columns` name.

    `spelling` is anything that the command reads, a tuple of coefficients with the constant term first, a polynomial of
    Sage, PARI or SymPy, a Sage number field, or PARI's `nfinit` or `bnfinit`. An integer is a discriminant if it is 0
    or 1 mod 4, and otherwise a radicand.

    `proof` is "auto" to prove whatever is cheap to prove, "proved" to insist, or "grh" for the fastest route. `digits`
    is the number of significant digits of the regulator. `expand` multiplies out units of more than 200 digits.

    `as_typed` writes the polynomial, the units and the ideals in a root `x` of the polynomial that was given, or in the
    radicals that were typed. Otherwise they are in those of the field's canonical spelling.

    `relations` is a file that keeps the relations of a large quadratic discriminant, so that the same call goes on
    where it was stopped. Of a list of files, all but the first are only read.

    A call of over a second shows its progress on a terminal or in a notebook; `progress` turns that on or off anywhere.

    >>> field("Q(sqrt(94))").units
    ('2143295+221064*sqrt(94)',)
    >>> field("x^2-8", as_typed=True).units
    ('(x+2)/2',)
    >>> field(-44).class_number, field(5, digits=20).regulator
    (3, Decimal('0.48121182505960344750'))
    """
    settings = _arguments.settings(columns, proof, digits, expand, None)
    return _native.solve(_foreign.spelling(spelling), bool(as_typed), _arguments.paths(relations), settings, progress)


def certificate(
    spelling: object,
    /,
    *,
    columns: Iterable[str] | None = None,
    proof: _Proof = "auto",
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
) -> str:
    """A proof of a field's ring of integers and class group, as the text of a JSON file that `classnum.check` checks.

    If `columns` names "regulator" or "units", it also shows that its units are fundamental. By default it rests on GRH
    if Minkowski's bound is above 10^6, and `proof` can insist on either. For the other keywords see `field`.

    >>> import json
    >>> from classnum.check import check
    >>> check(json.loads(certificate(-3299)))[0]
    '[3,9] proved'
    """
    settings = _arguments.settings(columns, proof, 15, False, threads)
    return _native.certificate(_foreign.spelling(spelling), settings, progress)


def fields(
    spellings: Iterable[object],
    /,
    *,
    strict: bool = True,
    columns: Iterable[str] | None = None,
    proof: _Proof = "auto",
    digits: SupportsIndex = 15,
    expand: bool = False,
    as_typed: bool = False,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
) -> Fields:
    """What `field` gives for each of many spellings, as a list in their order, computed on all cores.

    An item that is refused raises its error, which names its position. With `strict=False` it is left out instead, and
    the list's `refused` has its error. `threads` is by default all cores. For the other keywords see `field`.

    >>> [row.class_number for row in fields([-23, "x^3-11", (5, 0, 1)])]
    [3, 2, 2]
    >>> list(fields([-23, "x^2-1"], strict=False).refused)
    [1]
    """
    if isinstance(spellings, str | bytes) or _foreign.is_polynomial(spellings) or _foreign.is_field(spellings):
        raise TypeError("fields takes a list of fields; for one field, call classnum.field")
    settings = _arguments.settings(columns, proof, digits, expand, threads)
    result = Fields()
    result._remember(settings)
    refused: dict[int, InputError] = {}
    numbered = []
    for position, value in enumerate(spellings):
        try:
            numbered.append((position, _foreign.spelling(value)))
        except TypeError as error:
            raise TypeError(f"item {position}: {error}") from None
        except InputError as error:
            refused[position] = type(error)(f"item {position}: {error}")
            if strict:
                raise refused[position] from None
    answers = _native.solve_many(numbered, bool(strict), bool(as_typed), settings, progress)
    for (position, _), answer in zip(numbered, answers, strict=True):
        if isinstance(answer, InputError):
            refused[position] = answer
        else:
            result.append(answer)
    result.refused = dict(sorted(refused.items()))
    return result


def table(
    family: str,
    start: _Whole,
    end: _Whole | None = None,
    /,
    *,
    prime: bool = False,
    count: _Whole | None = None,
    orders: bool = False,
    base: SupportsIndex | None = None,
    degree: SupportsIndex | None = None,
    real_places: SupportsIndex | None = None,
    galois_group: str | None = None,
    class_number: SupportsIndex | None = None,
    class_group: Iterable[SupportsIndex] | None = None,
    divisible_by: SupportsIndex | None = None,
    rank: Mapping[int, SupportsIndex] | tuple[SupportsIndex, SupportsIndex] | None = None,
    first_of_each: str | None = None,
    columns: Iterable[str] | None = None,
    proof: _Proof = "auto",
    digits: SupportsIndex = 15,
    expand: bool = False,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
) -> Table:
    """The fields of a family from 1 to `start`, or from `start` to `end` with both ends included, as a lazy iterator.

    `family` is "imaginary-" or "real-" followed by "quadratic", "cyclic-quartic" or "multiquadratic", or else "cubic",
    "quartic", "relative-quadratic", "cyclic" or "cyclotomic". The range runs over |discriminant| for quadratic, cubic
    and quartic fields, the norm of the relative discriminant for relative ones, and otherwise the conductor. `prime`
    keeps the rows where that is a prime, and `count` stops after so many rows.

    The filters keep the rows with a `class_number`, with a `class_group` such as (3, 3), with a class number that is
    `divisible_by` a number, or with at least the rank k at the prime p, for `rank=(p, k)` or `rank={p: k}`. With
    `first_of_each="class_number"` or "class_group", only the first row with each is kept. `real_places` and
    `galois_group` choose among the cubic or quartic fields.

    `orders` adds the non-maximal quadratic orders. `base` is the m of the base Q(√m) of relative fields, by default -1.
    `degree` is that of the cyclic fields, or picks one degree of multiquadratic fields. `threads` is by default all
    cores. For the rest see `field`.

    >>> [row.discriminant for row in table("real-quadratic", 50) if row.class_number > 1]
    [40]
    >>> [row.discriminant for row in table("cubic", 1000, first_of_each="class_number")]
    [-23, -283, -588]
    >>> table("imaginary-quadratic", 20, 23, columns=["discriminant", "class_number"]).columns()
    {'discriminant': [-20, -23], 'class_number': [2, 3]}
    """
    settings = _arguments.settings(columns, proof, digits, expand, threads)
    extent = _arguments.extent(start, end, prime, count)
    base = _arguments.optional("base", base, 63, -(2**63))
    selection = (
        _arguments.optional("degree", degree, 32),
        _arguments.optional("real_places", real_places, 32, 0),
        galois_group,
        _arguments.optional("class_number", class_number, 64),
        _arguments.cyclic_orders(class_group),
        _arguments.optional("divisible_by", divisible_by, 64),
        _arguments.ranks(rank),
        first_of_each,
    )
    return _native.table(family, extent, bool(orders), base, selection, settings, progress)


def read_table(
    path: str | os.PathLike[str], /, *, columns: Iterable[str] | None = None, progress: bool | None = None
) -> dict[str, list[Any]]:
    """A table that the command has stored, as a list for each column: all of them, or those that `columns` name.

    The file may be text, CSV or JSON, and compressed. Values have the types that `Table.columns` gives, and
    `pandas.DataFrame` takes the result. An unfinished table is refused.
    """
    return _stored.read(path, _arguments.column_names(columns), progress)


def classify(
    family: str,
    /,
    *,
    class_number: SupportsIndex | None = None,
    class_number_divides: SupportsIndex | None = None,
    degree: SupportsIndex | None = None,
    columns: Iterable[str] | None = None,
    proof: _Proof = "auto",
    digits: SupportsIndex = 15,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
) -> Classified:
    """All fields of a family with a class number, or with one that divides a number.

    `family` is "imaginary-quadratic", "imaginary-cyclic-quartic" or "imaginary-multiquadratic". The other keywords are
    those of `table`.

    >>> fields = classify("imaginary-quadratic", class_number=1)
    >>> fields[-1].field, len(fields), fields.complete
    ('Q(sqrt(-163))', 9, 'proved')
    """
    given = [number for number in (class_number, class_number_divides) if number is not None]
    if len(given) != 1:
        raise InputError("give either class_number or class_number_divides")
    settings = _arguments.settings(columns, proof, digits, False, threads)
    number = _arguments.word("the class number", given[0], 64)
    degree = _arguments.optional("degree", degree, 32)
    rows, complete = _native.classify(family, number, class_number is None, degree, settings, progress)
    result = Classified(rows)
    result.complete = complete
    result._remember(settings)
    return result


class Order(NamedTuple):
    """One order of a quadratic field: its conductor f, Cohn's ψ(f) and φ(f), and H(f) = h(order)/h(field)."""

    order_conductor: int
    psi: int
    phi: int
    relative_class_number: int
    irregularity_index: int | None


def orders(
    m: SupportsIndex,
    start: _Whole,
    end: _Whole | None = None,
    /,
    *,
    prime: bool = False,
    irregular: bool = False,
    count: _Whole | None = None,
    threads: SupportsIndex | None = None,
    progress: bool | None = None,
) -> Iterator[Order]:
    """The orders of Q(√m) with conductors from 1 to `start`, or from `start` to `end`, as a lazy iterator.

    `prime` keeps the prime conductors, and `irregular` the odd primes p with H(p²) > H(p).

    >>> [row.order_conductor for row in orders(2, 1000, irregular=True)]
    [13, 31]
    """
    extent = _arguments.extent(start, end, prime, count)
    radicand = _foreign.integer("m", m)
    rows = _native.orders(radicand, extent, bool(irregular), _arguments.thread_count(threads), progress)
    return map(Order._make, rows)


def pell(
    d: SupportsIndex, n: SupportsIndex = 1, /, *, count: _Whole | None = None, progress: bool | None = None
) -> list[tuple[int, int]]:
    """Positive solutions (x, y) of x² − dy² = n: the least of each class, or the first `count`. There may be none.

    >>> pell(61, -1), pell(2, count=3), pell(3, -1)
    ([(29718, 3805)], [(3, 2), (17, 12), (99, 70)], [])
    """
    return _native.pell(
        _foreign.integer("d", d), _foreign.integer("n", n), _arguments.optional("count", count, 64, 0), progress
    )
