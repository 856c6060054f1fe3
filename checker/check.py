"""Check a class group certificate: python3 check.py FILE. It needs Python 3.10 or later.

The steps, their numbers and their letters are those of docs/methods/certificates.md, which has the proofs. This file
shares no code with the program that writes certificates, and all its arithmetic is exact.
"""

import json
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from itertools import combinations, compress, count, pairwise
from math import factorial, gcd, isqrt, lcm, prod
from operator import lshift, mul
from typing import Any, NamedTuple

Certificate = dict[str, Any]
Vector = list[int]
Matrix = list[Vector]
Sparse = dict[int, int]  # An index is mapped to its exponent, which is never 0.

# These limits are part of the format.
MAX_BYTES = 2**28
MAX_VALUES = 2**25  # A parsed value takes up to about 64 bytes.
MAX_DIGITS = 40_000
MAX_BITS = 130_000
MAX_MODULUS_BITS = 400_000
TOO_LARGE = 10**MAX_DIGITS

# These limits keep an absurd file from taking hours or all the memory. They can only cause a refusal.
MAX_ROW_BITS = 2**34  # This is for all rows together.
MAX_VALUATION = 1000  # Each unit of it costs a product.
MAX_PRIME_BITS = 4096  # A power modulo such a prime takes a fraction of a second.
MAX_DETERMINANT_WORK = 2**46  # The work is n^5·bits², and this much takes some seconds.


class Refused(Exception):
    """The certificate does not prove its claim. The message says where and why."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Refused(failure)


@contextmanager
def part(name: str) -> Iterator[None]:
    """Put a name in front of any refusal that comes from the block."""
    try:
        yield
    except Refused as refusal:
        raise Refused(f"{name}: {refusal}") from None
    except MemoryError:
        raise Refused(f"{name}: there is not enough memory") from None


def dot(u: Iterable[int], v: Iterable[int]) -> int:
    total: int = sum(map(mul, u, v))
    return total


def apply(matrix: Matrix, vector: Vector) -> Vector:
    return [sum(map(mul, row, vector)) for row in matrix]


def transpose(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def determinant(matrix: Matrix) -> int:
    """Find a determinant by Bareiss's elimination, in which every division is exact."""
    bits = max(max(map(abs, row)) for row in matrix).bit_length()
    require(len(matrix) ** 5 * bits**2 <= MAX_DETERMINANT_WORK, "the numbers are too large for this checker")
    rows = list(matrix)
    sign = previous = 1
    while rows:
        i = next((i for i, row in enumerate(rows) if row[0]), None)
        if i is None:
            return 0
        sign *= (-1) ** i
        pivot, *top = rows.pop(i)
        rows = [[(pivot * x - row[0] * y) // previous for x, y in zip(row[1:], top, strict=True)] for row in rows]
        previous = pivot
    return sign * previous


def inverse(matrix: Matrix) -> tuple[Matrix, int]:
    """Invert a regular matrix by the Gauss-Jordan method, and return the numerators and their common denominator."""
    n = len(matrix)
    rows = [[Fraction(x) for x in row + [int(i == j) for j in range(n)]] for i, row in enumerate(matrix)]
    for j in range(n):
        top = rows.pop(next(i for i in range(j, n) if rows[i][j]))
        top = [x / top[j] for x in top]
        rows = [[x - row[j] * y for x, y in zip(row, top, strict=True)] for row in rows]
        rows.insert(j, top)
    denominator = lcm(*(x.denominator for row in rows for x in row))
    return [[int(x * denominator) for x in row[n:]] for row in rows], denominator


def rank(matrix: Matrix, p: int) -> int:
    """Find the rank modulo a prime."""
    rows = [[x % p for x in row] for row in matrix]
    found = 0
    while rows:
        top = rows.pop()
        j = next((j for j, x in enumerate(top) if x), None)
        if j is not None:
            rows = [[(top[j] * x - row[j] * y) % p for x, y in zip(row, top, strict=True)] for row in rows]
            found += 1
    return found


def evaluate(polynomial: Vector, a: int, modulus: int) -> int:
    value = 0
    for coefficient in reversed(polynomial):
        value = (value * a + coefficient) % modulus
    return value


def derivative(polynomial: Vector) -> Vector:
    return [i * coefficient for i, coefficient in enumerate(polynomial)][1:]


def shifts(polynomial: Vector, f: Vector) -> Matrix:
    """Return the products of a polynomial with 1, x, …, x^(n-1), modulo f."""
    rows = [polynomial]
    for _ in polynomial[1:]:
        *lower, leading = rows[-1]
        rows.append([x - leading * y for x, y in zip([0, *lower], f[:-1], strict=True)])
    return rows


def split(number: int, p: int) -> tuple[int, int]:
    """Write a number other than 0 as p^v·rest for some p ≥ 2, and return v and the rest."""
    if number % p:
        return 0, number
    half, rest = split(number, p * p)
    return (2 * half, rest) if rest % p else (2 * half + 1, rest // p)


def factors_over(number: int, primes: Iterable[int]) -> bool:
    """Tell whether dividing a positive number by these primes as often as possible leaves 1."""
    for p in primes:
        number = split(number, p)[1]
    return number == 1


def primes_up_to(bound: int) -> Iterator[int]:
    """Sieve one segment at a time, so that a huge bound costs nothing until its primes are asked for."""
    start = 2
    while start <= bound:
        end = min(bound + 1, 2 * start, start + 2**20)
        sieve = bytearray([1]) * (end - start)
        for p in range(2, isqrt(end - 1) + 1):
            sieve[-start % p :: p] = bytes(len(sieve[-start % p :: p]))
        yield from compress(count(start), sieve)
        start = end


# The file. In a shape, a list stands for any number of entries, a tuple for just those, and a set for a choice.
SHAPE: dict[str, Any] = {
    "format": {"classnum certificate"},
    "version": {1},
    "polynomial": ["integer"],
    "irreducibility": {"prime": "natural", "exponent": "natural", "root": "integer", "multipliers": "vector"},
    "roots": {"bits": "natural", "real": ["integer"], "complex": [("integer", "integer")]},
    "basis": {"denominator": "natural", "numerators": ["vector"]},
    "discriminant_primes": ["natural"],
    "ideals": [("natural", "vector", "vector")],
    "bound": {"name": {"Minkowski", "Bach"}, "value": "natural"},
    "descents": [("ideal", "vector", ["natural"])],
    "unlisted_descents": [("natural", "natural", "vector", ["natural"])],
    "relations": [("vector", ["ideal"])],
    "combinations": [[("row", "integer")]],
    "class_group": ["natural"],
    "generators": [{"ideals": [("ideal", "integer")], "row": "row"}],
    "expressions": [("ideal", "row", ["integer"])],
    "units": ["row"],
    "torsion": {"order": "natural", "element": "vector"},
    "symbols": [("natural", [("natural", "integer", "integer", ["integer"])])],
    "unit_index_bound": "natural or null",
    "primality": [("natural", "integer", ["natural"])],
}


def check_shape(value: Any, shape: Any, where: str, sizes: dict[str, int]) -> None:
    """Test a value against a shape. The sizes are the degree and the numbers of ideals and of rows."""
    if shape == "vector":
        shape = ("integer",) * sizes["degree"]
    if isinstance(shape, str):
        if value is None and shape == "natural or null":
            return
        require(type(value) is int, f"{where} is not an integer")
        require(abs(value) < TOO_LARGE, f"{where} has too many digits")
        require(value >= 0 or shape == "integer", f"{where} is negative")
        require(shape not in sizes or value < sizes[shape], f"{where} names no {shape}")
    elif isinstance(shape, set):
        require(type(value) in (int, str) and value in shape, f"{where} is not {' or '.join(sorted(map(repr, shape)))}")
    elif isinstance(shape, dict):
        require(type(value) is dict and value.keys() == shape.keys(), f"{where} must have the keys {', '.join(shape)}")
        for key in shape:
            check_shape(value[key], shape[key], f"{where}.{key}", sizes)
    else:
        require(type(value) is list, f"{where} is not a list")
        shapes = shape * len(value) if isinstance(shape, list) else shape
        require(len(value) == len(shapes), f"{where} must have {len(shapes)} entries")
        for i, entry in enumerate(value):
            check_shape(entry, shapes[i], f"{where}[{i}]", sizes)


def check_form(value: Any) -> Certificate:
    """Test the keys, the types, the lengths of elements and the ranges of indices."""
    require(type(value) is dict, "it is not a JSON object")
    require(value.get("version", 1) == 1, "this checker reads only version 1")
    for key in SHAPE:
        require(key in value, f"the key {key} is missing")
    require(len(value) == len(SHAPE), "it has an unknown key")
    lengths = {key: len(value[key]) if type(value[key]) is list else 0 for key in SHAPE}
    sizes = {
        "degree": lengths["polynomial"] - 1,
        "ideal": lengths["ideals"],
        "row": lengths["relations"] + lengths["combinations"],
    }
    require(2 <= sizes["degree"] <= 32, "the polynomial must have a degree from 2 to 32")
    for key, shape in SHAPE.items():
        check_shape(value[key], shape, key, sizes)
    require(value["polynomial"][-1] == 1, "the polynomial is not monic")
    return dict(value)


class Primes:
    """Numbers are shown to be prime by trial division or by Lucas's test, and then remembered."""

    def __init__(self, entries: list[Any]) -> None:
        self.entries = {p: (g, factors) for p, g, factors in entries}
        self.known = set(primes_up_to(10**4))
        self.small_product = prod(self.known)  # One gcd with this makes all the trial divisions.

    def show(self, number: int) -> None:
        """Refuse unless the number is prime. Each q is less than its p, so there are no cycles."""
        pending = [number]
        shown = set()
        while pending:
            p = pending.pop()
            if p in self.known or p in shown:
                continue
            shown.add(p)
            if p < 10**8:
                require(p > 1 and gcd(p, self.small_product) == 1, f"{p} is not prime")
                continue
            require(p.bit_length() <= MAX_PRIME_BITS, "a prime is too large for this checker")
            require(p in self.entries, f"{decimal(p)} has no entry in primality")
            g, factors = self.entries[p]
            require(all(1 < q < p for q in factors), f"a q in the entry of {decimal(p)} is out of range")
            require(factors_over(p - 1, factors), f"the q in the entry of {decimal(p)} do not factor p - 1")
            is_generator = pow(g, p - 1, p) == 1 and all(pow(g, (p - 1) // q, p) != 1 for q in set(factors))
            require(is_generator, f"{decimal(p)} fails Lucas's test")
            pending += factors
        self.known |= shown


def check_irreducibility(f: Vector, witness: dict[str, Any], primes: Primes) -> None:
    """Step 1 shows that the polynomial is irreducible."""
    n = len(f) - 1
    p, k, a = witness["prime"], witness["exponent"], witness["root"]
    primes.show(p)
    require(k >= 1, "the exponent is 0")
    require(k * (p.bit_length() - 1) <= MAX_MODULUS_BITS, "the modulus has too many bits")
    m = p**k
    require(m.bit_length() <= MAX_MODULUS_BITS, "the modulus has too many bits")
    require(evaluate(f, a, m) == 0, "the root is not a root modulo p^k")
    require(evaluate(derivative(f), a, p) != 0, "the root is not simple modulo p")
    mignotte = 2**n * sum(map(abs, f))
    powers = [pow(a, i, m) for i in range(n)]
    vectors = []
    for t in witness["multipliers"]:
        w = [(t * power + m // 2) % m - m // 2 for power in powers]
        require(max(map(abs, w)) * mignotte < m, "a multiplier gives a vector that is too long")
        vectors.append(w)
    # Full rank modulo any one prime settles it, and is much quicker than the determinant.
    require(rank(vectors, 2**61 - 1) == n or determinant(vectors) != 0, "the vectors are dependent")


class Disc(NamedTuple):
    """A disc has the centre (x + iy)/2^scale and the radius radius/2^scale."""

    x: int
    y: int
    radius: int
    scale: int


def squared_size(polynomial: Vector, x: int, y: int, b: int) -> int:
    """Return |polynomial((x + iy)/2^b)|² times 2^(2·b·degree), which is an integer."""
    real = imaginary = 0
    for i, coefficient in enumerate(reversed(polynomial)):
        real, imaginary = real * x - imaginary * y + (coefficient << b * i), real * y + imaginary * x
    return real**2 + imaginary**2


def check_roots(f: Vector, roots: dict[str, Any]) -> list[Disc]:
    """Step 2 isolates the roots, and returns one disc for each place, with the real places first."""
    n = len(f) - 1
    b = roots["bits"]
    require(b <= MAX_BITS, "there are too many bits")
    require(len(roots["real"]) + 2 * len(roots["complex"]) == n, f"there are not {n} centres")
    guard = 64  # The radii are rounded up to this many more bits than the centres have.
    places = []
    for x, y in [[x, 0] for x in roots["real"]] + roots["complex"]:
        value = squared_size(f, x, y, b)
        slope = squared_size(derivative(f), x, y, b)
        require(slope != 0, "the derivative is 0 at a centre")
        radius = isqrt((n**2 * value << 2 * guard) // slope) + 1
        places.append(Disc(x << guard, y << guard, radius, b + guard))
    conjugates = [disc._replace(y=-disc.y) for disc in places[len(roots["real"]) :]]
    for u, v in combinations(places + conjugates, 2):
        require((u.x - v.x) ** 2 + (u.y - v.y) ** 2 > (u.radius + v.radius) ** 2, "two discs meet")
    return places


class Order:
    """Step 3 shows that the basis spans an order, and finds its multiplication table and its discriminant."""

    def __init__(self, f: Vector, basis: dict[str, Any]) -> None:
        self.f = f
        self.n = n = len(f) - 1
        self.d: int = basis["denominator"]
        self.numerators: Matrix = basis["numerators"]
        self.one = [1] + [0] * (n - 1)
        require(self.d >= 1, "the denominator is 0")
        require(len(self.numerators) == n, f"there are not {n} numerators")
        require(self.numerators[0] == [self.d * x for x in self.one], "the basis does not start with 1")
        require(determinant(self.numerators) != 0, "the basis is dependent")
        self.to_polynomial = transpose(self.numerators)
        to_basis, denominator = inverse(self.to_polynomial)
        divisor = denominator * self.d
        products = []  # products[i][j] is the element ωᵢωⱼ.
        for numerator in self.numerators:
            times_numerator = transpose(shifts(numerator, f))
            scaled = [apply(to_basis, apply(times_numerator, other)) for other in self.numerators]
            require(all(x % divisor == 0 for row in scaled for x in row), "a product is not in the span of the basis")
            products.append([[x // divisor for x in row] for row in scaled])
        self.table = [[[products[i][j][k] for i in range(n)] for j in range(n)] for k in range(n)]
        self.traces = [sum(products[i][j][j] for j in range(n)) for i in range(n)]
        self.discriminant = determinant([apply(row, self.traces) for row in products])

    def multiplication(self, alpha: Vector) -> Matrix:
        """Return the matrix of the multiplication by α."""
        return [apply(layer, alpha) for layer in self.table]

    def norm(self, alpha: Vector) -> int:
        return determinant(self.multiplication(alpha))

    def product(self, alpha: Vector, beta: Vector, p: int) -> Vector:
        return [x % p for x in apply(self.multiplication(alpha), beta)]

    def power(self, alpha: Vector, exponent: int, p: int) -> Vector:
        result = self.one
        for bit in f"{exponent:b}":
            result = self.product(result, result, p)
            if bit == "1":
                result = self.product(result, alpha, p)
        return result


class Ideal(NamedTuple):
    """A listed prime ideal is known by its p, its norm and the multiplication by its β."""

    p: int
    norm: int
    times_beta: Matrix

    def valuation(self, alpha: Vector) -> int:
        """Count how often α, which is not 0, can be multiplied by β/p and stay in O."""
        k = split(gcd(*alpha), self.p)[0]
        if k > 1:  # A large power of p is taken out at once.
            p_power = self.p**k
            ramification = self.valuation([self.p] + [0] * (len(alpha) - 1))
            return k * ramification + self.valuation([x // p_power for x in alpha])
        for v in range(MAX_VALUATION):
            product = apply(self.times_beta, alpha)
            if any(x % self.p for x in product):
                return v
            alpha = [x // self.p for x in product]
        raise Refused("a valuation is too large for this checker")


def check_listed_prime(order: Order, p: int, entries: dict[int, Any]) -> dict[int, Ideal]:
    """Step 4 shows that the order is maximal at p, and that the entries are the prime ideals over p."""
    n = order.n
    identity = [[int(i == j) for j in range(n)] for i in range(n)]
    frobenius = [order.power(omega, p, p) for omega in identity]
    g = n - rank([[frobenius[i][j] - identity[i][j] for j in range(n)] for i in range(n)], p)
    require(len(entries) == g, f"there must be {g} entries")
    q = next(p**e for e in count(1) if p**e >= n)
    s = rank([order.power(image, q // p, p) for image in frobenius], p)
    ideals = {}
    product = order.one
    for index, (pi, beta) in entries.items():
        pi_norm = order.norm(pi)
        beta_norm = order.norm(beta)
        require(pi_norm != 0 and beta_norm != 0, f"pi or beta of ideal {index} has the norm 0")
        degree = split(pi_norm, p)[0]
        require(degree >= 1, f"ideal {index} has the degree 0")
        require(not any(order.product(pi, beta, p)), f"pi times beta of ideal {index} is not 0 modulo p")
        require(split(beta_norm, p)[0] == n - degree, f"the norm of beta of ideal {index} has the wrong valuation")
        ideals[index] = Ideal(p, p**degree, order.multiplication(beta))
        product = order.product(product, pi, p)
    require(prod(ideal.norm for ideal in ideals.values()) == p**s, f"the degrees do not add up to {s}")
    require(not any(order.power(product, q, p)), "the product of the pi is not nilpotent")
    return ideals


def check_ideals(certificate: Certificate, order: Order, primes: Primes) -> list[Ideal]:
    """Step 4 shows that the order is the ring of integers, and returns the listed ideals."""
    listed: dict[int, dict[int, Any]] = defaultdict(dict)
    for index, (p, pi, beta) in enumerate(certificate["ideals"]):
        listed[p][index] = (pi, beta)
    ideals = {}
    for p, entries in listed.items():
        primes.show(p)
        with part(f"over {decimal(p)}"):
            ideals.update(check_listed_prime(order, p, entries))
    for p in certificate["discriminant_primes"]:
        primes.show(p)
        require(p in listed or order.discriminant % p**2, f"{decimal(p)}^2 divides the discriminant, but is not listed")
    require(
        factors_over(abs(order.discriminant), certificate["discriminant_primes"]), "a discriminant prime is missing"
    )
    return [ideals[index] for index in range(len(ideals))]


def check_bound(name: str, bound: int, order: Order, r2: int) -> None:
    """Step 5 shows that the prime ideals of norm at most B generate the class group."""
    n = order.n
    if name == "Minkowski":
        constant = Fraction(factorial(n), n**n) * (4 / Fraction("3.141592")) ** r2
        require((bound + 1) ** 2 > constant**2 * abs(order.discriminant), "it is below Minkowski's bound")
    else:
        require(bound >= 12 * (Fraction("0.6932") * order.discriminant.bit_length()) ** 2, "it is below Bach's bound")


def check_descent(order: Order, norm: int, alpha: Vector, factors: Vector) -> None:
    """Step 6 makes these tests for both kinds of descent, where the norm is that of the prime ideal."""
    m, remainder = divmod(abs(order.norm(alpha)), norm)
    require(m >= 1 and remainder == 0, "the element's norm is not a positive multiple of the ideal's")
    require(all(1 <= factor < norm for factor in factors or [m]), "a factor is 0, or is not below the ideal's norm")
    if factors:
        require(all(m % factor == 0 for factor in factors) and lcm(*factors) == m, "the factors have the wrong lcm")


def count_roots(f: Vector, p: int) -> int:
    """Return the degree of gcd(f, x^p - x) modulo p.

    While x^p is computed, a polynomial is packed into one integer, as its value at 2^width. No coefficient is negative
    or reaches 2·n²·p³, so they do not run into each other.
    """
    n = len(f) - 1
    f = [c % p for c in f]
    width = (2 * n**2 * p**3).bit_length()
    mask = (1 << width) - 1
    low = range(0, n * width, width)
    high = range(n * width, 2 * n * width, width)
    high_powers = [sum(map(lshift, [c % p for c in row], low)) for row in shifts([-c for c in f[:-1]], f)]
    packed = 1
    for bit in f"{p:b}":
        square = packed * packed << width * int(bit)
        folded = square + dot([square >> at & mask for at in high], high_powers)
        packed = sum([(folded >> at & mask) % p << at for at in low])
    a = f
    b = [packed >> at & mask for at in low]
    b[1] = (b[1] - 1) % p
    while any(b):  # This is Euclid's algorithm.
        while b[-1] == 0:
            b.pop()
        reciprocal = pow(b[-1], -1, p)
        while len(a) >= len(b):
            quotient = a.pop() * reciprocal
            for i in range(1, len(b)):
                a[-i] = (a[-i] - quotient * b[-i - 1]) % p
        a, b = b, a
    return len(a) - 1


def check_descents(certificate: Certificate, order: Order, ideals: list[Ideal]) -> None:
    """Step 6 tests the descents of listed ideals, and those of all ideals of norm at most B over other primes."""
    for index, alpha, factors in certificate["descents"]:
        with part(f"ideal {index}"):
            ideal = ideals[index]
            check_descent(order, ideal.norm, alpha, factors)
            require(all(x % ideal.p == 0 for x in apply(ideal.times_beta, alpha)), "the element is not in the ideal")
    bound = certificate["bound"]["value"]
    listed = {ideal.p for ideal in ideals}
    unlisted = certificate["unlisted_descents"]
    require(all(u[0] <= v[0] for u, v in pairwise(unlisted)), "the unlisted descents are out of order")
    entries = defaultdict(list)
    for p, *entry in unlisted:
        entries[p].append(entry)
    for p in primes_up_to(bound):
        if p in listed:
            continue
        with part(f"unlisted prime {p}"):
            require(p**2 > bound, "its square is within the bound")
            require(order.d % p != 0, "it divides the denominator")
            roots = set()
            for a, alpha, factors in entries.pop(p, []):
                require(a < p and evaluate(order.f, a, p) == 0, "a root is wrong")
                require(a not in roots, "a root is given twice")
                roots.add(a)
                require(evaluate(apply(order.to_polynomial, alpha), a, p) == 0, "an element is not in its ideal")
                check_descent(order, p, alpha, factors)
            require(len(roots) == order.n or len(roots) == count_roots(order.f, p), "a root has no descent")
    require(not entries, "an unlisted descent is not at an unlisted prime within the bound")


def combine(terms: Iterable[tuple[Sparse, int]]) -> Sparse:
    """Add up sparse vectors, each times its coefficient."""
    total: Sparse = defaultdict(int)
    for vector, coefficient in terms:
        for index, exponent in vector.items():
            total[index] += coefficient * exponent
    return {index: exponent for index, exponent in total.items() if exponent}


class Rows:
    """Step 7 finds the exponents of each row on the listed ideals."""

    def __init__(self, certificate: Certificate, order: Order, ideals: list[Ideal]) -> None:
        self.elements: Matrix = [alpha for alpha, _ in certificate["relations"]]
        self.combinations: list[Matrix] = certificate["combinations"]
        self.exponents: list[Sparse] = []
        for row, (alpha, named) in enumerate(certificate["relations"]):
            require(any(alpha), f"the element of row {row} is 0")
            require(len(set(named)) == len(named), f"row {row} names an ideal twice")
            norm = abs(order.norm(alpha))
            valuations = {index: ideals[index].valuation(alpha) for index in named}
            named_norm = prod(ideals[index].norm ** v for index, v in valuations.items())
            require(named_norm == norm, f"the ideals of row {row} do not make up its norm")
            self.exponents.append({index: v for index, v in valuations.items() if v})
        stored_bits = 0
        for row, terms in enumerate(self.combinations, len(self.elements)):
            require(all(earlier < row for earlier, _ in terms), f"row {row} names a row that is not earlier")
            exponents = combine((self.exponents[earlier], coefficient) for earlier, coefficient in terms)
            bits = [exponent.bit_length() for exponent in exponents.values()]
            require(max(bits, default=0) <= MAX_BITS, f"an exponent of row {row} has too many bits")
            stored_bits += sum(bits) + 512 * len(bits)  # An entry of a dictionary takes about 64 bytes.
            require(stored_bits <= MAX_ROW_BITS, "the rows are too large for this checker")
            self.exponents.append(exponents)

    def flatten(self, row: int) -> Sparse:
        """Write the number of a row as a product of powers of the relations' elements."""
        first = len(self.elements)
        powers = defaultdict(int, {row: 1})
        for later in range(row, first - 1, -1):
            if exponent := powers.pop(later, 0):
                for earlier, coefficient in self.combinations[later - first]:
                    powers[earlier] += exponent * coefficient
                    if powers[earlier].bit_length() > MAX_BITS:
                        raise Refused(f"the powers in the number of row {row} are too large for this checker")
        return {relation: exponent for relation, exponent in powers.items() if exponent}


def check_quotient(certificate: Certificate, ideals: list[Ideal], rows: Rows) -> None:
    """Step 8 shows that the claimed group maps onto the class group."""
    group = certificate["class_group"]
    require(all(d >= 2 for d in group), "an invariant is less than 2")
    require(all(later % d == 0 for d, later in pairwise(group)), "an invariant does not divide the next")
    require(len(certificate["generators"]) == len(group), "there is not one generator for each invariant")
    generators = []
    for i, entry in enumerate(certificate["generators"]):
        generator = combine(({index: 1}, exponent) for index, exponent in entry["ideals"])
        require(rows.exponents[entry["row"]] == combine([(generator, group[i])]), f"generator {i} has the wrong row")
        generators.append(generator)
    named: set[int] = set()
    for index, row, coefficients in certificate["expressions"]:
        with part(f"the expression of ideal {index}"):
            require(len(coefficients) == len(group), "there is not one coefficient for each generator")
            product = combine(zip(generators, coefficients, strict=True))
            left = combine([(rows.exponents[row], 1), (product, -1)])
            require(left.pop(index, 0) in (1, -1), "it does not leave 1 or -1 at that ideal")
            require(named.issuperset(left), "it leaves an ideal that no earlier expression names")
            named.add(index)
    named.update(index for index, _, _ in certificate["descents"])
    for index, ideal in enumerate(ideals):
        require(index in named or ideal.norm > certificate["bound"]["value"], f"nothing accounts for ideal {index}")


def check_torsion(order: Order, zeta: Vector, w: int) -> None:
    """Step 9 needs ζ^w = 1. No root of unity has a trace above n, which stops other numbers before they grow."""
    require(1 <= w <= 10_000, "the order of the torsion is not from 1 to 10000")
    times_zeta = order.multiplication(zeta)
    power = order.one
    for _ in range(w):
        power = apply(times_zeta, power)
        require(abs(dot(order.traces, power)) <= order.n, "the torsion element is not a root of unity")
    require(power == order.one, "the torsion element to its order is not 1")


def check_symbols(order: Order, ell: int, symbols: list[Any], tested: list[Sparse], elements: Matrix) -> None:
    """Step 9 shows that the tested numbers, which are products of the elements, are independent modulo ℓ-th powers."""
    # A symbol kills ℓ-th powers, so the exponents matter only modulo ℓ.
    reduced = [[(index, e % ell) for index, e in number.items() if e % ell] for number in tested]
    needed = {index for number in reduced for index, _ in number}
    for q, root, z, logarithms in symbols:
        require(len(logarithms) == len(tested), "there is not one logarithm for each tested number")
        reciprocal = pow(order.d, -1, q)
        omegas = [evaluate(numerator, root, q) * reciprocal % q for numerator in order.numerators]
        residues = {index: sum(map(mul, elements[index], omegas)) for index in needed}
        for number, logarithm in zip(reduced, logarithms, strict=True):
            value = 1
            for index, exponent in number:
                value = value * pow(residues[index], exponent, q) % q
            require(pow(value, (q - 1) // ell, q) == pow(z, logarithm % ell, q), "a logarithm is wrong")
    require(rank([symbol[3] for symbol in symbols], ell) == len(tested), "the matrix of logarithms is singular")


def check_saturation(c: Certificate, order: Order, ideals: list[Ideal], rows: Rows, r: int, primes: Primes) -> None:
    """Step 9 shows that the map from the claimed group has no kernel."""
    w, zeta = c["torsion"]["order"], c["torsion"]["element"]
    check_torsion(order, zeta, w)
    require(not any(rows.exponents[row] for row in c["units"]), "the row of a unit has an exponent other than 0")
    needs_no_units = not c["units"] and not c["symbols"] and c["unit_index_bound"] is None
    require(len(c["units"]) == r or needs_no_units, f"there must be {r} units")
    ells = [ell for ell, _ in c["symbols"]]
    require(all(u < v for u, v in pairwise(ells)), "the primes of the symbols do not increase")
    for ell in ells:
        primes.show(ell)
    require(factors_over(max(c["class_group"], default=1), ells), "a prime of the class number has no symbols")
    listed = {ideal.p for ideal in ideals}
    elements = [*rows.elements, zeta]
    flatten = cache(rows.flatten)
    for ell, symbols in c["symbols"]:
        with part(f"l = {decimal(ell)}"):
            has_zeta = w % ell == 0
            require(has_zeta or any(ideal.norm % ell > 1 for ideal in ideals), "nothing rules out l-th roots of unity")
            gammas = [entry["row"] for entry, d in zip(c["generators"], c["class_group"], strict=True) if d % ell == 0]
            require(len(symbols) == len(gammas + c["units"]) + has_zeta, "there is not one symbol for each number")
            for q, root, z, _ in symbols:
                require(q > 1 and q % ell == 1, "q is not above 1 and 1 modulo l")
                require(q.bit_length() <= MAX_PRIME_BITS, "q is too large for this checker")
                require(q not in listed and gcd(q, order.d) == 1, "q is listed, or is not prime to the denominator")
                require(evaluate(order.f, root, q) == 0, "the root is not a root modulo q")
                require(pow(z, ell, q) == 1 and gcd(z - 1, q) == 1, "z does not have the order l")
                if ell**2 <= q:
                    primes.show(q)
            tested = [flatten(row) for row in gammas + c["units"]]
            if has_zeta:
                tested.append({len(elements) - 1: 1})
            check_symbols(order, ell, symbols, tested, elements)


def log_mantissa(y: int, precision: int) -> int:
    """Return log(y/2^precision)·2^precision with an error below 2, for y/2^precision from 1 to 2 and precision ≥ 64.

    After k square roots, the logarithm is 2^(k+1)·artanh t with t = (y - 1)/(y + 1) ≤ 1/3. In units of the last
    working bit, y and t are off by less than 2, which moves artanh t by less than 3. Each of the at most bits/3 + 1
    terms is off by less than 3, and the tail is less than 2. The 32 spare bits absorb all of that.
    """
    k = isqrt(precision) // 3
    bits = precision + k + 1 + 32
    y <<= bits - precision
    for _ in range(k):
        y = isqrt(y << bits)
    t = (y - (1 << bits) << bits) // (y + (1 << bits))
    square = t * t >> bits
    total = 0
    odd = 1
    while t:
        total += t // odd
        t = t * square >> bits
        odd += 2
    return total >> 32


def unit_logarithms(order: Order, disc: Disc, units: list[Sparse], elements: Matrix) -> tuple[Vector, Vector]:
    """Step 10 needs log |ε| at the root in a disc. Return values and bounds of their errors, both times 2^scale."""
    x, y, rho, scale = disc
    size = isqrt(x**2 + y**2) + 1
    powers = [Disc(1 << scale, 0, 0, scale)]  # The disc powers[j] holds θ^j.
    for _ in range(order.n - 1):
        u, v, radius, _ = powers[-1]
        spread = (isqrt(u**2 + v**2) + 1) * rho + radius * (size + rho)
        powers.append(Disc(u * x - v * y >> scale, u * y + v * x >> scale, (spread >> scale) + 3, scale))
    reals, imaginaries, radii, _ = zip(*powers, strict=True)
    log_two = log_mantissa(2 << scale, scale)

    def logarithm(number: int) -> tuple[int, int]:
        """Cutting the mantissa costs less than 1, its logarithm less than 2, and each log 2 less than 2."""
        twos = number.bit_length() - 1
        return twos * log_two + log_mantissa(number << scale >> twos, scale), 2 * twos + 3

    log_d, log_d_error = logarithm(order.d << scale)
    values = {}
    errors = {}
    for index in set().union(*units):
        polynomial = apply(order.to_polynomial, elements[index])
        middle = isqrt(dot(polynomial, reals) ** 2 + dot(polynomial, imaginaries) ** 2)
        spread = dot(map(abs, polynomial), radii) + 1  # Now |α|·d·2^scale is within the spread of the middle.
        require(middle > spread, f"the discs do not keep the element of row {index} away from 0")
        value, error = logarithm(middle)
        values[index] = value - log_d
        errors[index] = error + log_d_error + (spread << scale) // (middle - spread) + 1
    sums = [sum(e * values[index] for index, e in unit.items()) for unit in units]
    return sums, [sum(abs(e) * errors[index] for index, e in unit.items()) for unit in units]


def check_units(certificate: Certificate, order: Order, places: list[Disc], rows: Rows) -> tuple[Fraction, Fraction]:
    """Step 10 shows that the units are fundamental, and returns an interval that holds the regulator."""
    bound = certificate["unit_index_bound"]
    ells = {ell for ell, _ in certificate["symbols"]}
    for ell in primes_up_to(max(bound, 2)):
        require(ell in ells, f"the prime {ell} has no symbols")
    units = [rows.flatten(row) for row in certificate["units"]]
    matrix = []
    plain = widened = 1
    weight = Fraction(1)
    for disc in places[:-1]:
        values, errors = unit_logarithms(order, disc, units, rows.elements)
        cut = max(disc.scale - 512, 0)  # The large exponents have been used, so fewer bits will do from here on.
        matrix.append([value >> cut for value in values])
        length = isqrt(dot(matrix[-1], matrix[-1])) + 1
        plain *= length
        widened *= length + sum((error >> cut) + 2 for error in errors)
        weight *= Fraction(2 if disc.y else 1, 1 << disc.scale - cut)
    # Expand the true determinant row by row. Hadamard's inequality bounds all the terms that hold an error.
    middle = abs(determinant(matrix))
    lower = max(middle - (widened - plain), 0) * weight
    upper = (middle + (widened - plain)) * weight
    require(5 * upper < bound + 1, "five times the upper end for the regulator is not less than N + 1")
    return lower, upper


def decimal(number: int) -> str:
    """Write an integer of any length, whatever the interpreter's limit on digits is."""
    if number.bit_length() < 2000:
        return str(number)
    places = number.bit_length() // 7
    high, low = divmod(abs(number), 10**places)
    return "-" * (number < 0) + decimal(high) + decimal(low).zfill(places)


def polynomial_text(f: Vector) -> str:
    text = ""
    for i, c in reversed(list(enumerate(f))):
        coefficient = [decimal(abs(c))] if abs(c) != 1 or i == 0 else []
        power = [] if i == 0 else ["x"] if i == 1 else [f"x^{i}"]
        if c:
            text += ("+" if c > 0 else "-") + "*".join(coefficient + power)
    return text.removeprefix("+")


def interval_text(lower: Fraction, upper: Fraction) -> str:
    """Round an interval outwards to twelve decimal places."""
    unit = 10**12
    ends = [lower * unit // 1, -(-upper * unit // 1)]
    return "[" + ", ".join(f"{end // unit}.{end % unit:012}" for end in ends) + "]"


def check(certificate: object) -> list[str]:
    """Take all the steps on a parsed certificate. Return the lines that say what is proved, or raise Refused."""
    with part("the file"):
        c = check_form(certificate)
    f = c["polynomial"]
    primes = Primes(c["primality"])
    with part("step 1 (irreducibility)"):
        check_irreducibility(f, c["irreducibility"], primes)
    with part("step 2 (roots)"):
        places = check_roots(f, c["roots"])
    r1, r2 = len(c["roots"]["real"]), len(c["roots"]["complex"])
    r = r1 + r2 - 1
    with part("step 3 (order)"):
        order = Order(f, c["basis"])
    with part("step 4 (prime ideals)"):
        ideals = check_ideals(c, order, primes)
    with part("step 5 (bound)"):
        check_bound(c["bound"]["name"], c["bound"]["value"], order, r2)
    with part("step 6 (descents)"):
        check_descents(c, order, ideals)
    with part("step 7 (relations)"):
        rows = Rows(c, order, ideals)
    with part("step 8 (quotient)"):
        check_quotient(c, ideals, rows)
    with part("step 9 (saturation)"):
        check_saturation(c, order, ideals, rows, r, primes)
    uses_grh = c["bound"]["name"] == "Bach"
    lines = [
        f"[{','.join(map(decimal, c['class_group']))}] {'grh' if uses_grh else 'proved'}",
        f"polynomial {polynomial_text(f)}",
        f"discriminant {decimal(order.discriminant)}, signature [{r1},{r2}]",
    ]
    if uses_grh:
        lines.append(f"GRH is used only for Bach's bound {c['bound']['value']}")
    if c["unit_index_bound"] is not None and r == 0:
        lines.append("the unit rank is 0, and the regulator is 1")
    elif c["unit_index_bound"] is not None:
        with part("step 10 (units)"):
            lower, upper = check_units(c, order, places, rows)
        lines.append(f"the units are fundamental, and the regulator is in {interval_text(lower, upper)}")
    return lines


def parse_object(pairs: Sequence[tuple[str, object]]) -> dict[str, object]:
    result = dict(pairs)
    require(len(result) == len(pairs), "it has a key twice")
    return result


def parse_integer(text: str) -> int:
    """Read an integer in short pieces, whatever the interpreter's limit on digits is."""
    if len(text) <= 600:
        return int(text)
    require(len(text.removeprefix("-")) <= MAX_DIGITS, "a number has too many digits")
    if text[0] == "-":
        return -parse_integer(text[1:])
    places = len(text) // 2
    shift: int = 10**places
    return parse_integer(text[:-places]) * shift + parse_integer(text[-places:])


def refuse_number(_: str) -> None:
    raise Refused("a number is not an integer")


def read(path: str) -> object:
    """Parse a file as JSON in which every number is an integer and no key occurs twice."""
    require(os.path.isfile(path), "it is missing, or is not a regular file")
    try:
        require(os.path.getsize(path) <= MAX_BYTES, "it has more than 2^28 bytes")
        with open(path, "rb") as file:
            text = file.read(MAX_BYTES).decode("utf-8")
        require(sum(map(text.count, ",[{")) <= MAX_VALUES, "it has more than 2^25 values")
        return json.loads(
            text,
            object_pairs_hook=parse_object,
            parse_int=parse_integer,
            parse_float=refuse_number,
            parse_constant=refuse_number,
        )
    except OSError as error:
        raise Refused(f"it cannot be read ({error.strerror})") from None
    except ValueError as error:
        raise Refused(f"it is not JSON in UTF-8 ({error})") from None
    except RecursionError:
        raise Refused("it is nested too deeply") from None


def main(arguments: list[str] | None = None) -> int:
    """Check the file that is named. Return 0 if it is accepted, 1 if it is refused, and 2 for wrong usage."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if len(arguments) != 1 or arguments[0].startswith("-"):
        print("usage: check.py FILE", file=sys.stderr)
        return 2
    try:
        with part("the file"):
            certificate = read(arguments[0])
        lines = check(certificate)
    except Refused as refusal:
        print(f"refused: {refusal}")
        return 1
    print("\n".join(lines))
    return 0


if __name__ == "__main__":
    sys.exit(main())
