"""Sweeps seeded fields of degree 3 to 10 against PARI: `bench/run sweep [COUNT [PROOF]]`.

Each field is a command of its own, so that each has its own time. PARI's answers are kept under target/.
"""

import csv
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from harness import CLASSNUM, check, command, gp

COLUMNS = ["discriminant", "class_group", "narrow_class_group", "regulator", "torsion_order"]
ANSWERS = CLASSNUM.parent.parent / "sweep-answers.txt"


@dataclass(frozen=True)
class Outcome:
    polynomial: str
    ours: float
    pari: float
    megabytes: float
    is_proved: bool


def answers(count: int) -> list[list[str]]:
    known = ANSWERS.read_text().splitlines() if ANSWERS.exists() else []
    if len(known) < count:
        script = Path(__file__).with_suffix(".gp").read_text()
        known += gp(f"{script}\nsweep({len(known) + 1}, {count})\n")
        ANSWERS.write_text("\n".join(known) + "\n")
    return [line.replace(" ", "").split(";") for line in known[:count]]


def compare(answer: list[str], proof: str) -> Outcome:
    polynomial, *expected, milliseconds = answer
    arguments = [polynomial, "--proof", proof, "--columns", ",".join([*COLUMNS, "proof"])]
    with subprocess.Popen(command(arguments), stdout=subprocess.PIPE, text=True) as process:
        found = list(csv.DictReader(process.stdout or []))
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"classnum failed on {polynomial}")
    check(found, COLUMNS, [expected])
    # PARI's clock counts whole milliseconds.
    pari = max(int(milliseconds), 1) / 1000
    ours = usage.ru_utime + usage.ru_stime
    return Outcome(polynomial, ours, pari, usage.ru_maxrss / 1024, found[0]["proof"] == "proved")


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
    proof = sys.argv[2] if len(sys.argv) > 2 else "grh"
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(lambda answer: compare(answer, proof), answers(count)))
    ours = sum(outcome.ours for outcome in outcomes)
    pari = sum(outcome.pari for outcome in outcomes)
    proved = sum(outcome.is_proved for outcome in outcomes)
    print(f"All {count} fields agree, and {proved} are proved.")
    print(f"Processor time, with each command's start: {ours:.0f} s, and {pari:.0f} s for bnfinit.")
    print(f"Most memory: {max(outcome.megabytes for outcome in outcomes):.0f} MB. The worst ratios:")
    for outcome in sorted(outcomes, key=lambda outcome: outcome.pari / outcome.ours)[:5]:
        print(f"{outcome.pari / outcome.ours:8.2f} {1000 * outcome.ours:8.1f} ms  {outcome.polynomial}")


if __name__ == "__main__":
    main()
