"""Runs classnum and PARI, times them, and checks that they agree."""

import csv
import random
import subprocess
import sysconfig
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

CLASSNUM = Path(__file__).resolve().parent.parent / "target" / "release" / "classnum"
GP = Path(sysconfig.get_paths()["purelib"]) / "sage_wheels" / "bin" / "gp"

Row = dict[str, str]


@dataclass(frozen=True)
class Timing:
    """Seconds a field for each program."""

    ours: float
    pari: float


@dataclass(frozen=True)
class Case:
    """One line of the benchmark."""

    name: str
    peer: str
    measure: Callable[[], Timing]


def command(arguments: Sequence[str], threads: int = 1) -> list[str]:
    return [str(CLASSNUM), *arguments, "--format", "csv", "--threads", str(threads)]


def seconds(arguments: Sequence[str], threads: int = 1, repeats: int = 3) -> float:
    """The least wall time of the whole command, start-up and CSV output included."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        subprocess.run(command(arguments, threads), stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return min(times)


def piped_seconds(arguments: Sequence[str]) -> float:
    """The wall time when another process reads the output."""
    start = time.perf_counter()
    with subprocess.Popen(command(arguments), stdout=subprocess.PIPE) as process:
        subprocess.run(["cat"], stdin=process.stdout, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def lines(arguments: Sequence[str]) -> Iterator[str]:
    with subprocess.Popen(command(arguments, threads=2), stdout=subprocess.PIPE, text=True) as process:
        yield from process.stdout or []
    if process.returncode != 0:
        raise SystemExit(f"classnum {' '.join(arguments)} failed")


def rows(arguments: Sequence[str]) -> Iterator[Row]:
    return csv.DictReader(lines(arguments))


def sample_of(table: Iterable[str], size: int, proof: str) -> tuple[list[Row], int]:
    """A seeded uniform sample of a table's rows, and how many there are. Every row must rest on `proof`."""
    header, *body = table
    if not all(f",{proof}" in line for line in body):
        raise SystemExit(f"not every row is {proof} in the table that begins with {body[0]}")
    return list(csv.DictReader([header, *random.Random(163).sample(body, min(size, len(body)))])), len(body)


def sample(arguments: Sequence[str], size: int, proof: str) -> tuple[list[Row], int]:
    return sample_of(lines(arguments), size, proof)


def gp(script: str) -> list[str]:
    settings = ["-D", "nbthreads=1", "-D", "parisize=512M", "-D", "parisizemax=8G", "-D", "debugmem=0"]
    run = subprocess.run([str(GP), "-qf", *settings], input=script, capture_output=True, text=True, check=True)
    if "***" in run.stderr:
        raise SystemExit(f"PARI failed: {run.stderr}")
    return run.stdout.splitlines()


def pari(inputs: Sequence[str], work: str, show: str) -> tuple[list[list[str]], float]:
    """Evaluates `work` on each input `v`, then `show`, a vector, on each result `r`. Only `work` is timed."""
    output = gp(
        f"inputs = [{','.join(inputs)}];\n"
        f"start = getabstime(); results = [{work} | v <- inputs]; print(getabstime() - start);\n"
        f'foreach(results, r, print(strjoin([Str(e) | e <- {show}], ";")));\n'
    )
    return [line.replace(" ", "").split(";") for line in output[1:]], int(output[0]) / 1000 / len(inputs)


def check(ours: Sequence[Row], columns: Sequence[str], theirs: Sequence[Sequence[str]]) -> None:
    for row, answer in zip(ours, theirs, strict=True):
        for column, expected in zip(columns, answer, strict=True):
            if column == "regulator":
                same = abs(Decimal(row[column]) / Decimal(expected) - 1) < Decimal("1e-14")
            else:
                same = row[column] == expected
            if not same:
                raise SystemExit(f"disagreement on {column}: classnum has {row}, PARI has {expected}")


@dataclass(frozen=True)
class Peer:
    """How PARI computes some columns: `work` on the input `v` gives `r`, and `show` gives their values from `r`."""

    columns: Sequence[str]
    work: str
    show: str
    prepare: Callable[[Row], str]
    needs: Sequence[str]


def against(arguments: Sequence[str], peer: Peer, size: int, proof: str = "proved") -> Timing:
    """Times a command on all its fields, and PARI on a sample of them."""
    timed = [*arguments, "--columns", ",".join(["field", "discriminant", *peer.columns, "proof"])]
    extra = [column for column in peer.needs if column not in ("field", "discriminant")]
    chosen, count = sample([*timed[:-1], ",".join([timed[-1], *extra])], size, proof)
    answers, pari_seconds = pari([peer.prepare(row) for row in chosen], peer.work, peer.show)
    check(chosen, peer.columns, answers)
    return Timing(seconds(timed) / count, pari_seconds)
