\\ Seeded fields of degree 3 to 10, of the kinds that trouble Buchmann's method, with PARI's answers. See sweep.py.

\\ A monic irreducible polynomial with coefficients of at most this size.
drawn(n, size) = my(f); until(polisirreducible(f), f = x^n + sum(j = 0, n - 1, (random(2 * size + 1) - size) * x^j)); f;
one_of(v) = v[1 + random(#v)];
radicand() = my(d); until(issquarefree(d) && d != 1, d = random(61) - 30); d;
joined(f, g) = polcompositum(f, g)[1];

tiny_discriminant(n) = drawn(n, 1 + (n < 5));
ordinary(n) = drawn(n, if(n < 5, 10^(1 + random(3)), 2 + random(8)));
pure(n) = x^n - one_of([1, -1]) * (2 + random(if(n < 5, 10^4, if(n < 7, 300, if(n < 9, 40, 12)))));
abelian(n) = my(v = []); until(#v, v = polsubcyclo(7 + random(if(n < 5, 3000, 300)), n); if(type(v) == "t_POL", v = [v])); one_of(v);
dihedral(n) = my(f = drawn(3, 6)); joined(f, x^2 - poldisc(f));
cm(n) =
{
    my(real = [x^2 - x - 1, x^2 - 2, x^2 - 7, x^3 - x^2 - 2 * x + 1, x^3 - 3 * x - 1, x^3 - 4 * x - 1, x^4 - 4 * x^2 + 2,
        x^4 - x^3 - 3 * x^2 + x + 1, x^5 - x^4 - 4 * x^3 + 3 * x^2 + 3 * x - 1]);
    subst(charpoly(Mod(-(random(3) + x)^2 - random(9), one_of(real))), x, x^2);
}
compositum(n) = if(n == 9, joined(drawn(3, 3), drawn(3, 2)), joined(drawn(max(2, n \ 2), 3), x^2 - one_of([-1, -3, radicand()])));
with_roots_of_unity(n) = polresultant(polcyclo(one_of([3, 4, 5, 8, 12]), y), x^2 - sum(j = 0, 3, (random(9) - 4) * y^j), y);
huge_index(n) = charpoly(Mod(sum(j = 0, n - 1, random(10^(1 + random(4))) * x^j), drawn(n, 2 + 20 * (n < 5))));
few_small_primes(n) =
{
    n = min(n, 6);
    my(inert = centerlift(chinese([ffinit(p, n) | p <- [2, 3, 5]])));
    inert + 30 * sum(j = 0, n - 3, (random(3) - 1) * x^j) + 30 * (n < 5) * random(200);
}
even(n) = subst(drawn(min(4, max(2, n \ 2)), 8), x, x^2);
many_small_primes(n) = prod(j = 1, min(n, 7), x - j + 3) + random(3) * x + (random(21) - 10) * if(n < 5, 1 + random(999), 1);

{
    kinds = [tiny_discriminant, ordinary, ordinary, pure, abelian, dihedral, cm, compositum, with_roots_of_unity, huge_index,
        few_small_primes, even, many_small_primes];
}

is_fit(f) = my(n = poldegree(f)); n > 2 && polisirreducible(f) && abs(nfdisc([f, 10^5])) < 10^(12 + 3 * n \ 2);

\\ Half of the fields are meant to be cubic or quartic. A line is the polynomial, five invariants, and bnfinit's milliseconds.
sweep(first, last) =
{
    for(seed = first, last,
        my(f, start, field, milliseconds);
        setrand(seed);
        until(is_fit(f), f = kinds[1 + seed % #kinds](if(random(2), 3 + random(2), 5 + random(6))));
        start = getabstime();
        field = bnfinit(f, 1);
        milliseconds = getabstime() - start;
        print(strjoin([f, field.disc, Vecrev(field.cyc), Vecrev(bnfnarrow(field)[2]), strprintf("%.20g", field.reg), field.tu[1],
            milliseconds], ";")));
}
