"""Binary quadratic forms, and the integer solutions of equations of degree 2."""

from importlib import import_module
from typing import Any, Literal, NamedTuple, SupportsIndex

from . import _arguments, _foreign, _native
from ._arguments import Proof, Whole

Matrix = tuple[tuple[int, int], tuple[int, int]]


def coefficients_of(value: Any) -> tuple[Any, ...]:
    if isinstance(value, Form):
        return value.coefficients
    if _foreign.is_pari(value) and value.type() == "t_QFB":
        return tuple(value.Vec())[:3]
    if isinstance(value, tuple | list) or hasattr(value, "is_reduced"):
        return tuple(value)
    raise TypeError(f"a form is three integers, a string, or a form of Sage or PARI, not {type(value).__name__}")


class Form:
    """A primitive form ax² + bxy + cy² that does not factor, and is positive if it is definite.

    It is made from a, b and c, from a string "[a,b,c]", or from Sage's `BinaryQF` or PARI's `Qfb`. The operators
    `*` and `**` compose, and give reduced forms. A matrix ((p, q), (r, s)) takes f(x, y) to f(px + qy, rx + sy).

    >>> Form(3, 2, 5) ** 2, Form("[10,12,5]").reduce()
    (Form(2, 0, 7), (Form(3, 2, 5), ((-1, 0), (1, -1))))
    """

    __slots__ = ("_value",)
    __module__ = "classnum"

    def __init__(self, *coefficients: Any) -> None:
        if len(coefficients) == 1 and isinstance(coefficients[0], str):
            self._value = _native.Form.read(coefficients[0])
            return
        if len(coefficients) == 1:
            coefficients = coefficients_of(coefficients[0])
        if len(coefficients) != 3:
            raise TypeError(f"a form has three coefficients, not {len(coefficients)}")
        self._value = _native.Form(*(_foreign.integer("a coefficient", value) for value in coefficients))

    @classmethod
    def _of(cls, value: _native.Form) -> "Form":
        form = cls.__new__(cls)
        form._value = value
        return form

    @property
    def coefficients(self) -> tuple[int, int, int]:
        """a, b and c."""
        a, b, c = self._value.coefficients()
        return a, b, c

    @property
    def discriminant(self) -> int:
        """b² − 4ac."""
        a, b, c = self.coefficients
        return b * b - 4 * a * c

    def reduce(self) -> tuple["Form", Matrix]:
        """A reduced form of its class, and the matrix that takes it there. If D > 0, a class has several."""
        form, matrix = self._value.reduce()
        return Form._of(form), matrix

    def equivalence(self, other: Any, /, *, proof: Proof = "auto") -> Matrix | None:
        """A matrix of determinant 1 that takes it to the other form, or None.

        If D > 10^12, the answer None assumes GRH unless `proof` is "proved".
        """
        return self._value.equivalence(Form(other)._value, _arguments.settings(None, proof, 15, False, None))

    def to_sage(self) -> Any:
        """Sage's `BinaryQF`."""
        return import_module("sage.quadratic_forms.binary_qf").BinaryQF(list(self.coefficients))

    def __mul__(self, other: "Form") -> "Form":
        return Form._of(self._value.mul(other._value)) if isinstance(other, Form) else NotImplemented

    def __pow__(self, exponent: SupportsIndex) -> "Form":
        return Form._of(self._value.pow(_foreign.integer("the exponent", exponent)))

    def __eq__(self, other: object) -> bool:
        return self.coefficients == other.coefficients if isinstance(other, Form) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __str__(self) -> str:
        return self._value.text()

    def __repr__(self) -> str:
        return f"Form({str(self)[1:-1].replace(',', ', ')})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Form, self.coefficients


class FormClass(NamedTuple):
    """A class of forms: a reduced form, its exponents and order in the narrow group, and its genus characters."""

    form: Form
    exponents: tuple[int, ...]
    order: int
    genus: tuple[int, ...]


class Solutions(list[tuple[int, int]]):
    """Solutions of an equation, as a list of pairs.

    If they are infinitely many, `description` is a text that gives them all, and the list has one of each family.
    Otherwise it is None. `proof` says what it rests on that no solution is missing.
    """

    __module__ = "classnum"

    description: str | None
    proof: Literal["proved", "grh"]

    def __contains__(self, pair: object) -> bool:
        is_listed = super().__contains__(pair)
        if not is_listed and self.description is not None:
            raise _native.InputError("the list has only one solution of each family; give `solve` a bound to have more")
        return is_listed

    def __repr__(self) -> str:
        listed = super().__repr__()
        return listed if self.description is None else f"<infinitely many solutions, from {listed}>"


def solve(
    equation: object, /, *, bound: Whole | None = None, proof: Proof = "auto", progress: bool | None = None
) -> Solutions:
    """The integer solutions of an equation of degree at most 2 in two unknowns: all, or those with |x|, |y| ≤ `bound`.

    The equation is a string, or a symbolic equation of Sage. The unknowns are taken in alphabetical order.

    >>> solve("2*x^2+y^2=16"), solve("x^2-2*y^2=1", bound=2)
    ([(0, -4), (0, 4)], [(-1, 0), (1, 0)])
    """
    if not isinstance(equation, str):
        if not (_foreign.is_sage(equation) and hasattr(equation, "is_relational")):
            raise TypeError(f"an equation is a string or a symbolic equation of Sage, not {type(equation).__name__}")
        _foreign.check_symbolic(equation)
    limit = None if bound is None else _arguments.whole("the bound", bound)
    settings = _arguments.settings(None, proof, 15, False, None)
    pairs, description, status = _native.solve_equation(str(equation), limit, settings, progress)
    solutions = Solutions(pairs)
    solutions.description = description
    solutions.proof = status
    return solutions
