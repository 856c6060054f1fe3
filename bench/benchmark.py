"""The rows of the benchmark. Run it through bench/run."""

import csv
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ideals
import rays
from harness import (
    Case,
    Peer,
    Row,
    Timing,
    against,
    check,
    command,
    gp,
    pari,
    piped_seconds,
    rows,
    sample,
    sample_of,
    seconds,
)


def discriminant(row: Row) -> str:
    return row["discriminant"]


def polynomial(row: Row) -> str:
    return row["polynomial"]


def kernel(row: Row) -> str:
    """The field as subcyclohminus takes it: the conductor, and generators of the kernel of the character."""
    conductor, index = row["character"].split(".")
    group = f"znstar({conductor}, 1)"
    basis = f"charker(G, znconreychar(G, {index}))"
    return f"(G -> [{conductor}, [lift(factorback(Mod(G.gen, {conductor}), c)) | c <- Vec({basis})]])({group})"


QFBCLASSNO = Peer(["class_number"], "qfbclassno(v)", "[r]", discriminant, [])
QUADCLASSUNIT = Peer(
    ["class_number", "class_group", "regulator"], "quadclassunit(v)", "[r.no, Vecrev(r.cyc), r.reg]", discriminant, []
)
# Where it cannot tell that the unit index is 1, subcyclohminus gives the index as 0 and doubles the class number.
SUBCYCLOHMINUS = Peer(["relative_class_number"], "subcyclohminus(v)", "[r[1] / (2 - r[2])]", kernel, ["character"])
BNFINIT_NUMBER = Peer(["class_number", "regulator"], "bnfinit(v)", "[r.no, r.reg]", polynomial, ["polynomial"])
BNFINIT_GROUP = Peer(
    ["class_number", "class_group", "regulator"],
    "bnfinit(v)",
    "[r.no, Vecrev(r.cyc), r.reg]",
    polynomial,
    ["polynomial"],
)


def cyclic_quartic_table() -> Timing:
    """PARI finds only the relative class number; classnum is timed on the whole class number."""
    table = ["table", "imaginary-cyclic-quartic", "9999"]
    timed = seconds([*table, "--columns", "field,conductor,class_number,relative_class_number,proof"], repeats=10)
    count = sum(1 for _ in rows(table))
    return Timing(timed / count, against(table, SUBCYCLOHMINUS, count).pari)


def single_fields(
    table: list[str], peer: Peer, size: int, options: tuple[str, ...] = (), proof: str = "proved"
) -> Timing:
    """Fields from a table, typed one by one, so that they share no work."""
    fields = [row["field"] for row in rows(["table", *table, "--columns", "field", "--count", str(size)])]
    return against([*fields, *options], peer, size, proof)


def classification() -> Timing:
    """The whole search. PARI is charged only for bnfinit on the paper's candidates, timed on fields of the list."""
    search = ["classify", "imaginary-multiquadratic", "--class-number-divides", "32"]
    total = 0.0
    for degree, candidates, size in [(4, 11617, 400), (8, 6553, 100), (16, 102, 10)]:
        chosen, _ = sample(
            [*search, "--degree", str(degree), "--columns", "polynomial,class_number,proof"], size, "proved"
        )
        answers, each = pari([polynomial(row) for row in chosen], "bnfinit(v)", "[r.no]")
        check(chosen, ["class_number"], answers)
        total += candidates * each
    return Timing(seconds(search), total)


def relative_class_numbers() -> Timing:
    table = ["orders", "5", "1e7..2e7", "--prime"]
    chosen, count = sample([*table, "--columns", "order_conductor,phi,proof"], 50000, "proved")
    answers, each = pari([row["order_conductor"] for row in chosen], "quadunitindex(5, v)", "[r]")
    check(chosen, ["phi"], answers)
    return Timing(seconds(table) / count, each)


def irregular_search() -> Timing:
    """There is no irregular prime in the range, and PARI must agree on those that it tries."""
    search = ["orders", "2", "1e9..1e9+1e8", "--irregular"]
    count, each, found = gp(
        "print(primepi(11*10^8) - primepi(10^9)); list = primes([10^9, 10^9 + 4*10^6]); start = getabstime();\n"
        "found = [p | p <- list, polcoef(lift(Mod(Mod(1 + x, p^2), x^2 - 2)^(p - kronecker(8, p))), 1) == 0];\n"
        "print((getabstime() - start) / 1000. / #list); print(#found);\n"
    )
    if int(found) != sum(1 for _ in rows(search)):
        raise SystemExit("disagreement on the irregular primes")
    return Timing(seconds(search) / int(count), float(each.replace(" ", "")))


def sieve(sign: int, digits: int, count: int) -> Case:
    """The first fundamental discriminants past a size."""

    def measure() -> Timing:
        fields = gp(f"d = {sign} * 10^{digits}; for(k = 1, {count}, until(isfundamental(d), d += {sign}); print(d))")
        return against([*fields, "--proof", "grh"], QUADCLASSUNIT, count, "grh")

    return Case(f"sieve or search: discriminants past {sign * 10}^{digits}", "quadclassunit", measure)


def far_window() -> Timing:
    """It takes minutes, so the one run that is timed also gives the sample."""
    with tempfile.TemporaryFile("w+") as file:
        start = time.perf_counter()
        table = ["table", "imaginary-quadratic", "2^40+1..2^40+2^24", "--proof", "proved"]
        subprocess.run(command(table), stdout=file, check=True)
        spent = time.perf_counter() - start
        file.seek(0)
        chosen, count = sample_of(file, 2000, "proved")
    answers, each = pari([discriminant(row) for row in chosen], QUADCLASSUNIT.work, "[r.no, Vecrev(r.cyc)]")
    check(chosen, ["class_number", "class_group"], answers)
    return Timing(spent / count, each)


def cubic_and_quartic() -> Timing:
    """Random polynomials, with coefficients of one to four digits."""
    script = """setrand(1);
    {foreach([5, 30, 300, 2000], size, for(k = 1, 80, n = 3 + k % 2;
        until(polisirreducible(f), f = x^n + sum(j = 0, n - 1, (random(2 * size) - size) * x^j)); print(f)))}
    """
    return against([*gp(script), "--proof", "grh"], BNFINIT_GROUP, 320, "")


def higher_degree(least: int, most: int, size: int, count: int) -> Case:
    """Random polynomials, with coefficients of at most this size."""

    def measure() -> Timing:
        script = f"""setrand(1);
        {{for(k = 1, {count}, n = {least} + k % {most - least + 1};
            until(polisirreducible(f), f = x^n + sum(j = 0, n - 1, (random({2 * size + 1}) - {size}) * x^j));
            print(f))}}
        """
        return against([*gp(script), "--proof", "grh"], BNFINIT_GROUP, count, "grh")

    return Case(f"random fields of degree {least} to {most}", "bnfinit", measure)


def large_fields(degree: int, size: int) -> Case:
    """Ten random fields with a discriminant within a factor 3 of 10^35. The row is that of the worst ratio."""

    def measure() -> Timing:
        script = f"""setrand(1);
        {{for(k = 1, 10, until(polisirreducible(f) && abs(log(abs(nfdisc(f)) / 1e35)) < 1.1,
            f = x^{degree} + sum(j = 0, {degree - 1}, (random({2 * size}) - {size}) * x^j)); print(f))}}
        """
        timings = [against([field, "--proof", "grh"], BNFINIT_GROUP, 1, "grh") for field in gp(script)]
        return min(timings, key=lambda timing: timing.pari / timing.ours)

    return Case(f"the worst of ten fields of degree {degree} near 10^35", "bnfinit", measure)


def file_of_fields(path: str) -> Case:
    def measure() -> Timing:
        with open(path, newline="") as file:
            fields = [row["field"] for row in csv.DictReader(file)]
        return against([*fields, "--proof", "grh"], BNFINIT_GROUP, len(fields), "")

    return Case(path[-55:], "bnfinit", measure)


def table_of_groups(name: str, table: str, size: int) -> Case:
    """A table of fields with its default columns."""
    return Case(name, "bnfinit", lambda: against(["table", *table.split()], BNFINIT_GROUP, size))


def cyclotomic_relative_class_numbers() -> Timing:
    table = ["table", "cyclotomic", "3000..4001", "--prime"]
    chosen, count = sample([*table, "--columns", "conductor,relative_class_number,proof"], 8, "proved")
    answers, each = pari([row["conductor"] for row in chosen], "subcyclohminus(v)", "[r[1]]")
    check(chosen, ["relative_class_number"], answers)
    return Timing(seconds([*table, "--columns", "field,relative_class_number,proof"]) / count, each)


def multiquadratic(radicands: list[int]) -> str:
    return "Q(" + ",".join(f"sqrt({m})" for m in radicands) + ")"


CASES = [
    Case(
        "imaginary quadratic class numbers to 10^7",
        "qfbclassno",
        lambda: against(["table", "imaginary-quadratic", "1e7"], QFBCLASSNO, 10000),
    ),
    Case(
        "imaginary quadratic class groups to 10^7",
        "quadclassunit",
        lambda: against(["table", "imaginary-quadratic", "1e7"], QUADCLASSUNIT, 5000),
    ),
    Case(
        "real quadratic class groups and regulators to 10^7",
        "quadclassunit",
        lambda: against(["table", "real-quadratic", "1e7"], QUADCLASSUNIT, 3000),
    ),
    Case(
        "real quadratic, a window of 10^6 at 10^9",
        "quadclassunit",
        lambda: against(["table", "real-quadratic", "1e9..1e9+1e6"], QUADCLASSUNIT, 1500),
    ),
    Case("far out: a proved window of 2^24 past 2^40", "quadclassunit", far_window),
    Case("imaginary cyclic quartic class numbers, f < 10^4", "subcyclohminus", cyclic_quartic_table),
    Case(
        "imaginary cyclic quartic single fields, f near 10^8",
        "bnfinit",
        lambda: single_fields(["imaginary-cyclic-quartic", "1e8..2e8"], BNFINIT_NUMBER, 30),
    ),
    table_of_groups("imaginary cyclic quartic groups, f < 10^4", "imaginary-cyclic-quartic 9999", 400),
    table_of_groups("real cyclic quartic groups, F < 4000", "real-cyclic-quartic 3999", 400),
    table_of_groups("real cyclic quartic groups, a window of 200 at 10^6", "real-cyclic-quartic 1e6..1e6+200", 60),
    table_of_groups("over Q(i): Lakein's 5000 fields", "relative-quadratic 226241 --prime", 400),
    table_of_groups("over Q(i): a window of 20,000 at norm 10^9", "relative-quadratic 1e9..1e9+2e4", 100),
    table_of_groups("over Q(sqrt(-163)): to norm 40,000", "relative-quadratic 4e4 --base -163", 300),
    Case(
        "single fields over Q(i), norm near 10^9",
        "bnfinit",
        lambda: single_fields(["relative-quadratic", "1e9..2e9"], BNFINIT_GROUP, 100),
    ),
    Case("abelian: h- of Q(zeta p), p from 3000 to 4001", "subcyclohminus", cyclotomic_relative_class_numbers),
    table_of_groups("abelian: cyclic cubic fields to conductor 10^5", "cyclic 1e5 --degree 3", 400),
    Case(
        "abelian: cyclic quintic fields to conductor 10^4",
        "bnfinit",
        lambda: against(["table", "cyclic", "1e4", "--degree", "5"], BNFINIT_GROUP, 100, ""),
    ),
    table_of_groups("all cubic fields to 10^6", "cubic 1e6", 400),
    table_of_groups("all quartic fields to 10^6", "quartic 1e6", 300),
    Case(
        "multiquadratic fields with h | 32, the whole search",
        "bnfinit",
        classification,
    ),
    Case(
        "multiquadratic group, radicands -1, 2, 3, 5, 7",
        "bnfinit",
        lambda: against([multiquadratic([-1, 2, 3, 5, 7])], BNFINIT_GROUP, 1),
    ),
    Case(
        "multiquadratic h and R, radicands 5, 13, 17, 29, 37",
        "bnfinit",
        lambda: against([multiquadratic([5, 13, 17, 29, 37])], BNFINIT_NUMBER, 1),
    ),
    Case("orders: H(p) for primes near 10^7", "quadunitindex", relative_class_numbers),
    Case("orders: the search for irregular primes near 10^9", "a power modulo p^2", irregular_search),
    *(sieve(sign, digits, count) for digits, count in [(12, 200), (18, 60), (30, 4), (40, 2)] for sign in (-1, 1)),
    Case("random cubic and quartic fields", "bnfinit", cubic_and_quartic),
    large_fields(3, 600_000_000),
    large_fields(4, 500_000),
    higher_degree(5, 8, 10, 120),
    higher_degree(9, 12, 3, 40),
    higher_degree(14, 24, 1, 11),
    *ideals.CASES,
    *rays.CASES,
]


def duration(spent: float) -> str:
    unit, scale = next(pair for pair in [("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 0.0)] if spent >= pair[1])
    return f"{spent / (scale or 1e-9):.3g} {unit}"


def scaling() -> None:
    """Figures that need no peer."""
    table = ["table", "imaginary-quadratic"]
    one, two = seconds([*table, "1e7"]), seconds([*table, "1e7"], threads=2)
    print(f"imaginary class groups to 10^7: {duration(one)}; two threads are {one / two:.2f} times as fast")
    larger = seconds([*table, "1e8"], repeats=1)
    print(f"imaginary class groups to 10^8: {duration(larger)}, {larger / one:.1f} times as long")
    for options in (["1e7..2e7", "--prime"], ["1e7..1e7+1e6"], ["1e9..1e9+2e7", "--irregular"]):
        small, huge = (seconds(["orders", m, *options]) for m in ("5", "10000000001177"))
        print(f"orders {' '.join(options)}: a unit of a million digits takes {huge / small:.1f} times as long")
    for count in (6, 7):
        field = multiquadratic([2, 3, 5, 7, 11, 13, 17][:count])
        print(f"degree {2**count}, on the first {count} primes, all columns: {duration(seconds([field]))}")
    print(f"one small field, from start to exit: {duration(seconds(['-163'], repeats=20))}")


def single_commands() -> None:
    """Commands that have a quick route, and took seconds without it."""
    for line in (
        "-11*(10^30+57)^2 --columns class_number",
        "-7*13^45 --proof proved",
        "-3*(10^20+39)^2 --proof proved",
        "-10^61-379 --columns relative_class_number",
        "999999656834318321710489 --columns class_group,generators",
        "Q(sqrt(-6556407),sqrt(14958638217985)) --columns generators",
        "x^4-x^3-437*x^2+871*x+21674",
        "Q(zeta91) --columns class_group",
        "Q(zeta10007) --columns relative_class_number",
        "Q(i,sqrt(2),sqrt(3),sqrt(5),sqrt(7),sqrt(11)) --columns class_group",
        "ideal -10^40-3 [1000003,598055,2499992500022499932500202499481919] --columns class",
        "solve x^2-x*y-y^2=1 --bound 1e30",
    ):
        print(f"{line}: {duration(seconds(line.split()))}")


def far_and_large() -> None:
    """Windows from which the cost of whole tables is projected, and seeded prime discriminants past PARI."""
    for bits in (34, 36, 38, 40, 42, 44, 48):
        table = ["table", "imaginary-quadratic", f"2^{bits}-2^19..2^{bits}"]
        each = seconds(table, repeats=1) / (2**19 * 3 / math.pi**2)
        print(f"a proved imaginary field in a window below 2^{bits}: {duration(each)}")
    for digits, count in [(24, 100), (30, 50), (40, 10), (50, 5), (60, 3), (65, 3)]:
        prime = f"randomprime([10^{digits - 1}, 10^{digits}], Mod(3, 4))"
        fields = gp(f"setrand(5); for(k = 1, {count}, print(-{prime}))")
        each = seconds([*fields, "--columns", "class_group"], repeats=1) / count
        print(f"an imaginary prime discriminant of {digits} digits: {duration(each)}")


def long_runs() -> None:
    table = ["table", "imaginary-quadratic", "3e7"]
    with tempfile.TemporaryDirectory() as folder:
        times = [
            (piped_seconds(table), seconds([*table, "--output", f"{folder}/t", "--force"], repeats=1)) for _ in range(3)
        ]
    piped, stored = map(min, zip(*times, strict=True))
    print(f"a file with restart data takes {stored / piped:.3f} times as long as a pipe")
    jobs = ["imaginary-quadratic 3e7", "real-quadratic 1e7", "real-cyclic-quartic 2e4", "relative-quadratic 1e6"]
    for job in [*jobs, "imaginary-multiquadratic 1e4", "real-multiquadratic 2e4"]:
        shards = [seconds(["table", *job.split(), "--shard", f"{index}/16"], repeats=3) for index in range(16)]
        print(f"{job}: the slowest of 16 shards takes {16 * max(shards) / sum(shards):.2f} times the mean")


def main() -> None:
    def chosen(name: str) -> bool:
        return len(sys.argv) == 1 or any(part in name for part in sys.argv[1:])

    print(f"Time a field on one thread, against PARI {gp('print(version())')[0]}. Every sampled answer is compared.\n")
    print(f"{'work':<56}{'classnum':>10}{'PARI':>10}{'ratio':>8}")
    paths = [argument for argument in sys.argv[1:] if argument.endswith(".csv")]
    files = [(rays.file_of_moduli if " mod " in Path(path).read_text() else file_of_fields)(path) for path in paths]
    for case in [*filter(lambda case: chosen(case.name), CASES), *files]:
        timing = case.measure()
        times = f"{duration(timing.ours):>10}{duration(timing.pari):>10}"
        print(f"{case.name:<56}{times}{timing.pari / timing.ours:>8.0f}  {case.peer}", flush=True)
    if chosen("scaling"):
        print()
        scaling()
    if chosen("single commands"):
        single_commands()
    if chosen("far and large"):
        far_and_large()
    if chosen("long runs"):
        long_runs()


if __name__ == "__main__":
    main()
