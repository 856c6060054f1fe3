"""The objects of Sage, PARI and SymPy are read over their own rings, or refused."""

from fractions import Fraction

import pytest
from classnum import InputError, field, fields, orders, pell, table

BIQUADRATIC = "Q(sqrt(-5),sqrt(-23))"


class Ring:
    def __init__(self, name):
        self.name = name

    def __str__(self):
        return self.name

    def gens(self):
        return ("z",)


class NumberField(Ring):
    """Stands for Q(√−5), and knows only its extension by z² + 23."""

    def absolute_polynomial(self):
        return self.name

    def extension(self, polynomial, name):
        return NumberField("x^4 + 56*x^2 + 324")


class Element:
    def __init__(self, value, ring):
        self.value = value
        self.ring = ring

    def parent(self):
        return self.ring

    def __index__(self):
        return self.value

    def __str__(self):
        return str(self.value)


class Polynomial(Element):
    def variables(self):
        return ("z",)

    def base_ring(self):
        return self.ring

    def is_irreducible(self):
        return self.value == "z^2 + 23"


@pytest.fixture
def pari():
    return pytest.importorskip("cypari2").Pari()


def test_a_polynomial_over_a_number_field_gives_the_extension():
    base = NumberField("x^2 + 5")
    assert field(Polynomial("z^2 + 23", base)) == field(BIQUADRATIC)
    assert field(Polynomial("z^2 + 23", Ring("Rational Field"))) == field(-23)
    with pytest.raises(InputError, match="not irreducible over"):
        field(Polynomial("z^2 + 5", base))


@pytest.mark.parametrize(
    "call",
    [
        field,
        pell,
        lambda n: field(Polynomial("z^2 + 2", n.ring)),
        lambda n: field((n, 0, 1)),
        lambda n: fields([5, n]),
        lambda n: pell(2, n),
        lambda n: orders(n, 9),
        lambda n: table("real-quadratic", n),
        lambda n: field(5, digits=n),
    ],
)
def test_no_argument_takes_a_residue_class(call):
    with pytest.raises(InputError, match="Finite Field of size 7"):
        call(Element(3, Ring("Finite Field of size 7")))


@pytest.mark.parametrize("spelling", ["-23", "x^3-11", "x^4+102*x^2+153", "Q(sqrt(107+208*i))", BIQUADRATIC])
def test_our_own_polynomial_and_result_name_their_field(spelling):
    row = field(spelling)
    assert field(row.polynomial) == field(row) == row


def test_coefficients_are_exact_and_in_a_tuple():
    assert field((Fraction(23, 4), 0, 1)) == field(-23)
    with pytest.raises(TypeError, match="not float"):
        field((0.1, 0, 1))
    with pytest.raises(TypeError, match="classnum.fields"):
        field([5, 13, 17])


@pytest.mark.parametrize(
    ("code", "spelling"),
    [
        ("polygen(QuadraticField(-5), 'z')**2 + 23", BIQUADRATIC),
        ("3 * polygen(QuadraticField(-5), 'z')**2 + 23", "Q(sqrt(-5),sqrt(-69))"),
        ("QuadraticField(-5).extension(polygen(ZZ)**2 + 23, 'b')", BIQUADRATIC),
        ("polygen(QuadraticField(-1, 'i'))**2 - QuadraticField(-1, 'i')([107, 208])", "Q(sqrt(107+208*i))"),
        ("polygen(QQ)**2 / 2 + 23", "-46"),
        ("CyclotomicField(5)", "Q(zeta5)"),
        ("ZZ(-44)", "-44"),
        ("tuple(polygen(QQ)**3 - QQ(11) / 8)", "x^3-11"),
    ],
)
def test_sage_objects_give_their_fields(sage, code, spelling):
    assert field(sage(code)) == field(spelling)


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("polygen(GF(7))**2 + 23", "Finite Field"),
        ("polygen(Zmod(8))**2 + 3", "modulo 8"),
        ("polygen(Qp(5))**2 + 2", "5-adic"),
        ("polygen(RDF)**2 + 23", "Real"),
        ("polygen(QuadraticField(-5).maximal_order())**2 + 23", "Order"),
        ("polygen(QuadraticField(-5))**2 + 5", "not irreducible"),
        ("GF(7)(3)", "Finite Field"),
        ("Zmod(8)(5)", "modulo 8"),
        ("Zp(5)(3)", "5-adic"),
        ("QuadraticField(-5)(3)", "Number Field"),
    ],
)
def test_sage_objects_over_other_rings_are_refused(sage, code, cause):
    with pytest.raises(InputError, match=cause):
        field(sage(code))


@pytest.mark.parametrize("code", ["x^3-11", "y^3/8-11", "nfinit(x^3-11)", "bnfinit(y^3-11)", "bnfinit(x^3-11,1).nf"])
def test_pari_objects_give_their_fields(pari, code):
    assert field(pari(code)) == field("x^3-11")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("Mod(3,7)", "modulo n"),
        ("Mod(1,7)*(x^2+23)", "modulo n"),
        ("x^2+2+O(5^9)", "p-adic"),
        ("x^2+ffgen(49)", "finite field"),
        ("x^2+Mod(23,y^2+5)", "rnfequation"),
        ("rnfinit(nfinit(y^2+5),x^2+23)", "neither"),
        ("bnrinit(bnfinit(y^2+5),3)", "neither"),
    ],
)
def test_pari_objects_over_other_rings_are_refused(pari, code, cause):
    with pytest.raises(InputError, match=cause):
        field(pari(code))


def test_a_residue_of_pari_is_no_bound(pari):
    with pytest.raises(InputError, match="modulo n"):
        table("real-quadratic", pari("Mod(3,7)"))


def test_sympy_polynomials_are_read_only_over_the_rationals():
    sympy = pytest.importorskip("sympy")
    polynomial = sympy.Symbol("t") ** 2 + 23
    assert field(polynomial / 2) == field(sympy.Poly(polynomial)) == field(sympy.Integer(-23)) == field(-23)
    for options in [{"modulus": 7}, {"extension": sympy.sqrt(-5)}, {"gaussian": True}]:
        with pytest.raises(InputError, match="must be over ZZ or QQ"):
            field(sympy.Poly(polynomial, **options))
    with pytest.raises(InputError, match="residue class"):
        field(sympy.GF(7)(3))
