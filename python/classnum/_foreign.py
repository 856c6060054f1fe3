"""Reads the numbers, polynomials and fields of Sage, PARI and SymPy, without importing any of them.

Such an object prints alike over every ring: 3 modulo 7 prints as 3. So its ring is asked for first, and an object over
a ring that we do not know is refused.
"""

from collections.abc import Iterable
from decimal import Decimal
from numbers import Rational
from operator import index
from typing import Any

from ._native import InputError, Invariants, LimitError, UnsupportedError

# Sage's names for Z and Q, and for the ring of its expressions.
RATIONAL_RINGS = ("Integer Ring", "Rational Field")
SYMBOLIC_RING = "Symbolic Ring"

PARI_RATIONALS = ("t_INT", "t_FRAC")
PARI_KINDS = {
    "t_INTMOD": "an integer modulo n",
    "t_FFELT": "an element of a finite field",
    "t_PADIC": "a p-adic number",
    "t_REAL": "a floating-point number",
    "t_POLMOD": "an algebraic number (for an extension, pass its rnfequation)",
    "t_POL": "a polynomial",
    "t_VEC": "a vector that is neither an nfinit nor a bnfinit",
}

# The lengths of PARI's structures, and the place of the nf in a bnf. A bnr and an rnf have other lengths.
NF_LENGTH = 9
BNF_LENGTH = 10
NF_IN_BNF = 6

# The bits of a number of 10,000 digits.
MOST_BITS = 33_220

# Python's limit on the digits of `str` can be set no lower than 640, and a number below this has fewer.
PLAIN_BITS = 2000


def is_pari(value: object) -> bool:
    return hasattr(value, "nf_get_pol")


def is_sage(value: object) -> bool:
    """Whether it is an element of one of Sage's rings. The parent of a ring itself is its class."""
    parent = getattr(value, "parent", None)
    return callable(parent) and not isinstance(parent(), type)


def is_polynomial(value: Any) -> bool:
    if is_pari(value):
        return bool(value.type() == "t_POL")
    return hasattr(value, "variables") or hasattr(value, "all_coeffs")


def is_field(value: object) -> bool:
    return hasattr(value, "absolute_polynomial")


def pari_kind(value: Any) -> str:
    return PARI_KINDS.get(value.type(), f"of type {value.type()}")


def check_symbolic(expression: Any) -> None:
    """Sage's expressions can hold numbers of any ring."""
    if expression.is_numeric():
        number = expression.pyobject()
        if is_sage(number) and (number.parent().characteristic() != 0 or hasattr(number.parent(), "prime")):
            raise InputError(f"the expression has a number of {number.parent()}, which is not rational")
    for operand in expression.operands():
        check_symbolic(operand)


def check_rational(name: str, number: Any) -> None:
    """Refuses a number that converts to an integer but lies in another ring."""
    if is_pari(number):
        if number.type() not in PARI_RATIONALS:
            raise InputError(f"{name} must be rational, but PARI's {number!s:.60} is {pari_kind(number)}")
    elif is_sage(number):
        ring = str(number.parent())
        if ring == SYMBOLIC_RING:
            check_symbolic(number)
        elif ring not in RATIONAL_RINGS:
            raise InputError(f"{name} must be rational, but {number!s:.60} is an element of {ring}")
    elif hasattr(number, "__int__") and (hasattr(number, "modulus") or isinstance(getattr(number, "mod", None), int)):
        raise InputError(f"{name} must be rational, but {number!s:.60} is a residue class")


def integer(name: str, value: Any) -> int:
    """The same as `operator.index`, but only for a true integer."""
    if type(value) is int:
        return value
    # PARI's own errors would not name the cause. A whole floating-point number may still pass as a bound.
    if is_pari(value) and value.type() != "t_REAL":
        check_rational(name, value)
    number = index(value)
    check_rational(name, value)
    return number


def spell_integer(number: int) -> str:
    if number.bit_length() > MOST_BITS:
        raise LimitError("a number is too large: the limit is 10000 digits")
    # `str` refuses a very long integer, and `Decimal` does not.
    return str(number if number.bit_length() < PLAIN_BITS else Decimal(number))


def spell_number(value: Any) -> str:
    check_rational("a discriminant or radicand", value)
    try:
        return spell_integer(index(value))
    except TypeError:
        kinds = "a string, an integer, a tuple of coefficients, a polynomial or a number field"
        hint = "; for many fields, call classnum.fields" if isinstance(value, list) else ""
        raise TypeError(f"a field is {kinds}, not {type(value).__name__}{hint}") from None


def spell_coefficient(value: Any) -> str:
    check_rational("a coefficient", value)
    if is_pari(value) or is_sage(value):
        return str(value)
    if isinstance(value, Rational) and value.denominator != 1:
        return f"{spell_integer(int(value.numerator))}/{spell_integer(int(value.denominator))}"
    try:
        return spell_integer(int(value.numerator) if isinstance(value, Rational) else index(value))
    except TypeError:
        raise TypeError(f"a coefficient must be an integer or a fraction, not {type(value).__name__}") from None


def spell_coefficients(coefficients: Iterable[Any]) -> str:
    """The polynomial with these coefficients, constant term first."""
    terms = [f"({spell_coefficient(value)})*x^{degree}" for degree, value in enumerate(coefficients)]
    if len(terms) < 2:
        raise InputError("a polynomial needs at least two coefficients")
    return "+".join(reversed(terms))


def is_nf(value: Any) -> bool:
    return bool(value.type() == "t_VEC" and len(value) == NF_LENGTH and value[0].type() == "t_POL")


def spell_pari(value: Any) -> str:
    kind = value.type()
    if kind == "t_VEC" and len(value) == BNF_LENGTH and is_nf(value[NF_IN_BNF]):
        return spell_pari(value[NF_IN_BNF])
    if is_nf(value):
        return spell_pari(value[0])
    if kind == "t_POL":
        for coefficient in value.Vec():
            check_rational("a coefficient", coefficient)
    elif kind == "t_COMPLEX":
        check_rational("a real part", value.real())
        check_rational("an imaginary part", value.imag())
    elif kind not in (*PARI_RATIONALS, "t_STR"):
        is_list_of_rationals = kind == "t_VEC" and all(entry.type() in PARI_RATIONALS for entry in value)
        if not is_list_of_rationals:
            raise InputError(f"PARI's {value!s:.60} names no number field: it is {pari_kind(value)}")
    return str(value)


def spell_sage_polynomial(polynomial: Any) -> str:
    base = polynomial.base_ring()
    if str(base) in RATIONAL_RINGS:
        return str(polynomial)
    if not is_field(base):
        raise UnsupportedError(f"the polynomial is over {base}; it must be over Z, Q or a number field")
    if len(polynomial.parent().gens()) != 1:
        raise InputError(f"a polynomial over {base} must be from a ring in one variable")
    if not polynomial.is_irreducible():
        raise InputError(f"{polynomial!s:.60} is not irreducible over {base}")
    return str(base.extension(polynomial, "classnum_root").absolute_polynomial())


def spell_sage(value: Any) -> str:
    if str(value.parent()) == SYMBOLIC_RING:
        check_symbolic(value)
        return str(value)
    if is_polynomial(value):
        return spell_sage_polynomial(value)
    return spell_number(value)


def spell_sympy(polynomial: Any) -> str:
    if not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        raise UnsupportedError(f"the polynomial is over {polynomial.domain}; SymPy's must be over ZZ or QQ")
    if len(polynomial.gens) != 1 or not polynomial.gens[0].is_Symbol:
        raise InputError("the polynomial must be in one variable")
    return spell_coefficients(reversed(polynomial.all_coeffs()))


def spelling(value: Any) -> str:
    """The text that the library reads as the field that `value` describes."""
    if isinstance(value, str):
        return value
    if type(value) is int:
        return spell_integer(value)
    if isinstance(value, Invariants):
        return value.field
    if isinstance(value, tuple):
        return spell_coefficients(value)
    if is_pari(value):
        return spell_pari(value)
    if is_field(value):
        return spelling(value.absolute_polynomial())
    if is_sage(value):
        return spell_sage(value)
    if hasattr(value, "all_coeffs"):
        return spell_sympy(value)
    if getattr(value, "free_symbols", None) and hasattr(value, "as_poly") and value.is_polynomial():
        return spell_sympy(value.as_poly())
    if is_polynomial(value):
        return str(value)
    return spell_number(value)
