"""Writes and checks certificates for Yoshino's fields, and for a seeded sample of reference fields of degree 2 to 8.

Usage: check_certificates.py CLASSNUM COUNT FILE...
"""

import csv
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKER = Path(__file__).resolve().parent.parent / "checker" / "check.py"
CLASSNUM = sys.argv[1]


def run(*command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False)


def outcome(field: str, group: str, options: list[str]) -> str:
    """What the certificate rests on, or that the field can have none. A wrong or refused certificate ends the run."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/certificate.json"
        written = run(CLASSNUM, field, "--certificate", path, "--threads", "1", *options)
        if "is only for a field" in written.stderr:
            return "not maximal"
        if "too large for a certificate" in written.stderr:
            return "past the limit"
        checked = run(sys.executable, str(CHECKER), path)
    found, _, proof = checked.stdout.partition("\n")[0].partition(" ")
    if written.returncode != 0 or checked.returncode != 0 or found != group:
        raise SystemExit(f"{field} has the group {group}, but: {written.stderr}{checked.stdout}{checked.stderr}")
    return proof


def listed(*arguments: str) -> list[dict[str, str]]:
    table = run(CLASSNUM, *arguments, "--format", "csv", "--columns", "field,class_group,unit_index")
    return list(csv.DictReader(table.stdout.splitlines()))


def sample(paths: list[str], count: int) -> list[dict[str, str]]:
    """The files take turns, so that the long ones do not crowd out the others."""
    chance = random.Random(163)
    numbered = []
    for path in paths:
        with open(path, newline="") as file:
            rows = [row for row in csv.DictReader(file) if row.get("class_group") and int(row.get("degree", 4)) <= 8]
        numbered += list(enumerate(chance.sample(rows, len(rows))))
    return [row for _, row in sorted(numbered, key=lambda pair: pair[0])[:count]]


def check_all(name: str, rows: list[dict[str, str]], *options: str) -> Counter[str]:
    with ThreadPoolExecutor(2) as pool:
        outcomes = Counter(pool.map(lambda row: outcome(row["field"], row["class_group"], [*options]), rows))
    print(f"Certificates of {name}: {dict(outcomes)}")
    return outcomes


def main() -> None:
    yoshino = [row for row in listed("table", "real-cyclic-quartic", "299") if row["unit_index"] == "2"]
    if check_all("Yoshino's fields, with their units", yoshino, "--columns", "regulator") != {"proved": 18}:
        raise SystemExit("Yoshino's table has 18 fields, and each should be proved")
    # With the smaller of the two bounds, a field is checked in about a second.
    check_all("the sample", sample(sys.argv[3:], int(sys.argv[2])), "--columns", "degree", "--proof", "grh")


if __name__ == "__main__":
    main()
