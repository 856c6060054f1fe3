"""Numbers, ideals, classes, forms and equations as objects."""

import pickle
import random
from fractions import Fraction

import pytest
from classnum import ClassGroup, Element, Form, InputError, LimitError, Ring, UnsupportedError, field, solve


def test_numbers_have_the_operators_of_a_field():
    ring = Ring("x^3-11")
    x = ring.generator
    assert x**3 == 11 and 1 / x == x * x / 11 and (2 - x) + (x - 2) == 0
    assert ((x * x + 2 * x + 5).norm(), (x / 2).norm(), (x + 1).trace()) == (4, Fraction(11, 8), 3)
    assert (x / 2 + 1).coefficients() == (1, Fraction(1, 2), 0)
    assert x.is_integral() and not (x / 2).is_integral() and not x - x
    assert len({ring(3), 3, ring("6/2"), ring(Fraction(1, 2)), Fraction(1, 2), x, ring("x")}) == 3


def test_objects_print_what_reads_back_and_can_be_pickled():
    ring = Ring("Q(cbrt(2),sqrt(-3))")
    number = ring("(1+sqrt(-3))/7+cbrt(2)")
    ideal = ring.ideal(31, "cbrt(2)-4") / 5
    unit = ClassGroup(ring).units[1]
    form = Form(3, -2, 5)
    assert (ring(str(number)), ring.ideal(str(ideal)), ring.product(str(unit)), Form(str(form))) == (
        number,
        ideal,
        unit,
        form,
    )
    for value in [ring, number, ideal, unit, form]:
        assert pickle.loads(pickle.dumps(value)) == value


def test_six_factors_into_ideals_that_are_not_principal():
    ring = Ring("Q(sqrt(-5))")
    group = ClassGroup(ring)
    [two], [three, other] = ring.primes_above(2), ring.primes_above(3)
    assert ring.ideal(6).factors() == [(two, 2), (three, 1), (other, 1)]
    assert two == ring.ideal(2, "1+sqrt(-5)") == ring.ideal(Form(2, 2, 3)) == ring.ideal("[2,2,3]")
    assert (group.order(two), group.generator(two), group.generator(two * three)) == (2, None, ring("1+sqrt(-5)"))
    assert two + three == two / two == ring.ideal(1) and (1 / two).norm() == Fraction(1, 2)
    assert "1-sqrt(-5)" in two and 3 not in two
    assert len(group.elements_of_norm(21)) == 4


@pytest.mark.parametrize("spelling", [-3299, 4 * 79, "x^3-65", "x^4-82"])
def test_the_logarithm_is_a_homomorphism_and_a_generator_generates(spelling):
    group = ClassGroup(spelling)
    assert group.invariants == field(spelling).class_group
    primes = [prime for p in (2, 3, 5, 7, 101) for prime in group.ring.primes_above(p)]
    choose = random.Random(1).choice
    for _ in range(10):
        first, second = choose(primes), choose(primes)
        terms = zip(group.logarithm(first), group.logarithm(second), group.invariants, strict=True)
        assert group.logarithm(first / second) == tuple((x - y) % order for x, y, order in terms)
        power = first ** group.order(first)
        assert group.ring.ideal(group.generator(power)) == power


@pytest.mark.parametrize("spelling", ["-23", "-3299", "x^3-65"])
def test_the_generators_of_a_field_are_read_as_its_classes(spelling):
    group = ClassGroup(spelling)
    generators = field(spelling, as_typed=True).generators
    assert tuple(map(group.ring.ideal, generators)) == group.generators


def test_a_huge_unit_stays_a_product():
    group = ClassGroup(10**13 + 21)
    _, unit = group.units
    assert len(unit.powers()) > 1
    assert group.unit_logarithm(f"-({unit})^5") == (1, 5)
    assert group.unit_logarithm(-1) == (1, 0)


def test_forms_compose_and_are_compared_with_a_matrix():
    form = Form(3, 2, 5)
    assert form * form == form**-2 == Form((2, 0, 7)) and form.discriminant == -56
    assert form.equivalence("[3,-2,5]") is None
    (p, _), (r, _) = Form(1, 0, -2).equivalence((-1, 0, 2))
    assert p * p - 2 * r * r == -1
    assert Form(1, 0, -34).equivalence((-1, 0, 34)) is None
    assert [(row.form.coefficients, row.order) for row in ClassGroup(-56).forms()][:2] == [
        ((1, 0, 14), 1),
        ((2, 0, 7), 2),
    ]


def test_equations_have_lists_or_families_of_solutions():
    finite, infinite = solve("x*y=2"), solve("x^2-2*y^2=1")
    assert (finite, finite.description, finite.proof) == ([(-2, -1), (-1, -2), (1, 2), (2, 1)], None, "proved")
    assert "3*x+4*y" in infinite.description and "infinitely" in repr(infinite)
    with pytest.raises(InputError, match="bound"):
        assert (17, 12) in infinite
    assert len(solve("x^2-x*y-y^2=1", bound=10**30)) == 290


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda ring: ring("sqrt(2)"), InputError, "not in the field"),
        (lambda ring: ring(0.5), TypeError, "float"),
        (lambda ring: ring(1) / 0, InputError, "0|zero"),
        (lambda ring: ring(1) + Ring("x^2+5")(1), InputError, "is a number of"),
        (lambda ring: ring(3) ** 10**12, LimitError, "limit"),
        (lambda ring: ring.ideal(), InputError, "zero ideal"),
        (lambda ring: ring.ideal(Form(1, 1, 6)), InputError, "discriminant"),
        (lambda ring: ring.primes_above(4), InputError, "not a prime"),
        (lambda ring: ClassGroup(ring).unit_logarithm(2), InputError, "not a unit"),
        (lambda ring: ClassGroup("x^3-2").forms(), InputError, "quadratic"),
        (lambda ring: Element(ring, 1), TypeError, "call the ring"),
        (lambda ring: Form(2, 2, 2), InputError, "primitive"),
        (lambda ring: solve("x^3=y"), InputError, "degree 3"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call(Ring("Q(sqrt(-5))"))


def test_objects_convert_from_and_to_those_of_sage(sage):
    number_field = sage("NumberField(QQ['t']([-11, 0, 0, 1]), 'c')")
    c = number_field.gen()
    ring = Ring(number_field)
    assert ring(c * c / 3 + 1) == ring("x^2/3+1") and ring("x/2").to_sage() == c / 2
    assert ring(sage("QQ(3)/4")) == Fraction(3, 4) and ring(1) + sage("ZZ(2)") == 3
    ideal = number_field.ideal(2, c + 1)
    assert ring.ideal(ideal) == ring.ideal("(2,x+1)") and ring.ideal(ideal).to_sage() == ideal
    assert number_field.ideal(ClassGroup(ring).generator(ideal**2).to_sage().value()) == ideal**2
    assert Ring("Q(sqrt(-5))")("1+sqrt(-5)").to_sage().norm() == 6
    assert Form(Form(2, 2, 3).to_sage()) == Form(2, 2, 3)
    with pytest.raises(InputError, match="not defined by"):
        Ring("x^3-2")(c)
    with pytest.raises(UnsupportedError, match="non-maximal"):
        Ring(-44).ideal(3).to_sage()
