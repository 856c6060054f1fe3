"""The rows of the benchmark for the classes of ideals, once the class group is known."""

import tempfile
from pathlib import Path

from harness import Case, Timing, gp, rows, seconds

# The primes of degree 1 from a start on, each as (p, x - r). None of them divides the polynomial's discriminant.
SCRIPT = """setrand(1); f = {polynomial}; K = bnfinit(f); list = List();
{{forprime(p = {start}, oo, if(poldisc(f) % p, foreach(polrootsmod(f, p), r, listput(~list, [p, lift(r)])));
    if(#list >= {count}, break))}}
list = Vec(list)[1..{count}]; primes_ = [idealfactor(K, idealhnf(K, v[1], x - v[2]))[1, 1] | v <- list];
start = getabstime(); classes = [bnfisprincipal(K, P, 0) | P <- primes_]; print(getabstime() - start);
{{for(k = 1, #list, print("(", list[k][1], ",x-", list[k][2], ");",
    lcm(concat(1, [K.cyc[j] / gcd(K.cyc[j], classes[k][j]) | j <- [1..#K.cyc]]))))}}
"""


def classes_of_primes(name: str, polynomial: str, start: int = 10**6, count: int = 10_000) -> Case:
    """classnum is timed on reading the ideals and printing their classes, less the same command on one ideal."""

    def measure() -> Timing:
        milliseconds, *lines = gp(SCRIPT.format(polynomial=polynomial, start=start, count=count))
        ideals, orders = zip(*(line.split(";") for line in lines), strict=True)
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "ideals"
            file.write_text("\n".join(ideals))
            command = ["ideal", polynomial, "--proof", "grh", "--columns", "class,order"]
            if tuple(row["order"] for row in rows([*command, "--input", str(file)])) != orders:
                raise SystemExit(f"disagreement on the orders of ideals of {polynomial}")
            ours = seconds([*command, "--input", str(file)], repeats=5) - seconds([*command, ideals[0]], repeats=5)
        return Timing(ours / count, int(milliseconds) / 1000 / count)

    return Case(f"classes of prime ideals: {name}", "bnfisprincipal", measure)


CASES = [
    classes_of_primes("degree 2, near -10^20", "x^2+x+25000000000000000010"),
    classes_of_primes("degree 2, near 10^20", "x^2-x-25000000000000000044"),
    classes_of_primes("degree 3, near 10^4", "x^3-11"),
    classes_of_primes("degree 3, near 10^12", "x^3-1234567"),
    classes_of_primes("degree 4, near 10^8", "x^4-82"),
    classes_of_primes("degree 4, near 10^12", "x^4+122*x^3+214*x^2+60*x+171"),
    classes_of_primes("degree 5, near 10^15", "x^5+861"),
    classes_of_primes("degree 6, near 10^16", "x^6+222"),
]
