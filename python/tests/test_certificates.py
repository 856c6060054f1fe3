"""The checker passes true certificates, and refuses false ones."""

import copy
import json
import random
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from classnum import LimitError, UnsupportedError, certificate, check, field

ROOT = Path(__file__).resolve().parents[2]

GROUPS = {
    "-3299": "[3,9]",
    "32009": "[3,3]",
    "x^3-65": "[3,6]",
    "x^4-82": "[4,4,4]",
    "x^5-x^4+3*x^2+21*x+4": "[2,2]",
}

# They have class number 1, roots of unity, no irreducible reduction, a common index divisor, or a long unit.
AWKWARD = ["-3", "5", "Q(zeta5)", "Q(zeta23)+", "Q(i,sqrt(2),sqrt(-23))", "x^3-x^2-2*x-8", "Q(sqrt(100003))"]


@cache
def text_of(spelling, units):
    return certificate(spelling, columns=["regulator"] if units else None)


def made(spelling, units=False):
    return json.loads(text_of(spelling, units))


def group_of(spelling):
    return str(list(field(spelling).class_group)).replace(" ", "")


def refusal(data):
    with pytest.raises(check.Refused) as caught:
        check.check(data)
    return str(caught.value)


@pytest.mark.parametrize("spelling", [*GROUPS, *AWKWARD])
@pytest.mark.parametrize("units", [False, True])
def test_a_certificate_states_the_true_group(spelling, units):
    data = made(spelling, units)
    lines = check.check(data)
    assert lines[0] == f"{GROUPS.get(spelling) or group_of(spelling)} proved"
    assert tuple(data["polynomial"]) == field(spelling).polynomial
    assert ("regulator" in lines[-1]) == units


@pytest.mark.parametrize("spelling", ["-10^20-39", "-10^24-7", "10^16+29", "x^3-10^9-7", "x^6-1234567"])
def test_past_minkowskis_reach_a_certificate_rests_on_bachs_bound(spelling):
    lines = check.check(made(spelling))
    assert lines[0] == f"{group_of(spelling)} grh"
    assert any("Bach" in line for line in lines)


def test_an_inert_prime_beyond_the_base_has_a_descent():
    assert check.check(made("Q(sqrt(-19*(29+2*sqrt(29))))"))[0] == "[2,26] proved"


def test_a_certificate_of_the_first_format_still_passes():
    stored = json.loads((ROOT / "tests/fixtures/certificate-format-1.json").read_text())
    assert check.check(stored)[:2] == ["[3,6] proved", "polynomial x^3-65"]


def test_what_can_have_no_certificate_is_refused():
    for spelling, error, cause in [
        ("-44", UnsupportedError, "not maximal"),
        ("x^2-3 mod 5", UnsupportedError, "modulus"),
        ("-10^40-3", LimitError, "10\\^28"),
        ("Q(zeta101)", LimitError, "degree 32"),
    ]:
        with pytest.raises(error, match=cause):
            certificate(spelling)
    with pytest.raises(LimitError, match="256 MB"):
        certificate("-10^20-39", proof="proved")
    with pytest.raises(LimitError, match="fundamental"):
        certificate("10^20+129", columns=["units"])


def test_a_missing_prime_ideal_is_noticed():
    for key, step in [("unlisted_descents", 6), ("expressions", 8), ("ideals", None)]:
        data = made("-10^8-7")
        data[key].pop()
        message = refusal(data)
        assert step is None or f"step {step}" in message


def test_an_order_that_is_not_maximal_is_noticed():
    """Z[x] has the index 2 in the integers. Each element is given again in its basis, times 2 if it must be."""
    data = made("x^3-19")
    numerators, denominator = data["basis"]["numerators"], data["basis"]["denominator"]
    assert denominator == 2

    def in_powers(element):
        total = [sum(c * row[k] for c, row in zip(element, numerators, strict=True)) for k in range(3)]
        return total if any(c % 2 for c in total) else [c // 2 for c in total]

    data["basis"] = {"denominator": 1, "numerators": [[1, 0, 0], [0, 1, 0], [0, 0, 1]]}
    data["ideals"] = [[p, in_powers(pi), in_powers(beta)] for p, pi, beta in data["ideals"]]
    assert "step 4" in refusal(data)

    # Nor does it help to say nothing of the prime 2.
    data["ideals"] = [entry for entry in data["ideals"] if entry[0] in (3, 19)]
    data.update(descents=[], relations=[], combinations=[], expressions=[], generators=[], units=[])
    assert "step 4" in refusal(data)


def with_row(data, terms):
    data["combinations"].append(terms)
    return len(data["relations"]) + len(data["combinations"]) - 1


def power_of_row(data, row, exponent, symbols, place):
    """A new row, with its true logarithms in place of those of the old one."""
    modulus, entries = symbols
    for entry in entries:
        entry[3][place] = entry[3][place] * exponent % modulus
    return with_row(data, [[row, exponent]])


def test_a_relation_that_is_a_power_of_a_missing_one_is_noticed():
    """All is true of the claim [3,27] but that the symbols are independent."""
    data = made("-3299")
    generator = data["generators"][1]
    generator["row"] = power_of_row(data, generator["row"], 3, data["symbols"][0], 1)
    data["class_group"] = [3, 27]
    assert "step 9" in refusal(data)


def test_a_unit_that_is_a_square_is_noticed():
    data = made("Q(sqrt(94))", units=True)
    (unit,) = data["units"]
    for symbols in data["symbols"]:
        data["units"] = [power_of_row(data, unit, 2, symbols, 0)]
    assert "step 9" in refusal(data)

    # Nor does it help to leave out the prime 2.
    data["symbols"].pop(0)
    assert "step 10" in refusal(data)


def test_a_composite_that_is_given_as_prime_is_noticed():
    data = made("-15")
    data["discriminant_primes"] = [15]
    assert "step 4" in refusal(data)

    # This Carmichael number has an entry that passes Fermat's test.
    carmichael = 271 * 541 * 811
    data = made(str(-4 * carmichael))
    data["discriminant_primes"] = [2, carmichael]
    data["primality"].append([carmichael, 2, [2, 3, 5, 59, 311]])
    assert "prime" in refusal(data)


def test_a_bound_that_is_too_small_is_noticed():
    for spelling, change in [
        ("-3299", {"value": 35}),
        ("-10^20-39", {"name": "Minkowski"}),
        ("-3299", {"name": "Bach"}),
    ]:
        data = made(spelling)
        data["bound"].update(change)
        assert "step 5" in refusal(data)
    data = made("Q(sqrt(94))", units=True)
    data["unit_index_bound"] //= 2
    assert "step 10" in refusal(data)


def test_a_reducible_polynomial_is_noticed():
    """The product (x² + 1)(x² + 2) has the simple root 1068 modulo 5^6, but its short multiples are dependent."""
    data = made("x^4-82")
    data["polynomial"] = [2, 0, 3, 0, 1]
    assert "step 1" in refusal(data)

    exponent, root = 40, 2
    modulus = 5**exponent
    for _ in range(exponent):
        root = (root - (root * root + 1) * pow(2 * root, -1, modulus)) % modulus
    first, second = modulus, root
    while second * second > modulus:
        first, second = second, first % second
    multipliers = [second, second * root, 2 * second, second + second * root]
    data["irreducibility"] = {"prime": 5, "exponent": exponent, "root": root, "multipliers": multipliers}
    assert "step 1" in refusal(data)


def places_of_numbers(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(item, int):
            yield value, key
        elif isinstance(item, list | dict):
            yield from places_of_numbers(item)


@pytest.mark.parametrize("spelling", GROUPS)
def test_after_any_change_of_one_number_the_checker_refuses_or_is_still_right(spelling):
    data = made(spelling, units=True)
    original = copy.deepcopy(data)
    truth = check.check(data)
    chance = random.Random(spelling)
    refused = 0
    # Each key gets the same share, however long its list is.
    for key in [key for key, value in data.items() if value and not isinstance(value, str)] * 12:
        holder, place = (data, key) if isinstance(data[key], int) else chance.choice([*places_of_numbers(data[key])])
        old = holder[place]
        holder[place] = chance.choice([old + 1, old - 1, -old, 2 * old, 0, 1, old + 10**30, chance.randrange(100)])
        try:
            assert check.check(data)[:3] == truth[:3]
        except check.Refused:
            refused += 1
        holder[place] = old
    assert data == original and refused > 100


def test_a_later_version_and_an_absurd_valuation_are_named():
    assert "only version 1" in refusal({**made("-23"), "version": 2, "new": 0})
    data = made("-23")
    a, b = 1, 0
    assert data["polynomial"] == [6, -1, 1] and data["basis"]["numerators"] == [[1, 0], [0, 1]]
    for _ in range(2000):
        a, b = -6 * b, a + b
    data["relations"][0] = [[a, b], [index for index, (p, _, _) in enumerate(data["ideals"]) if p <= 3]]
    assert "valuation is too large" in refusal(data)


def test_a_bad_file_gets_a_message_and_no_traceback(tmp_path):
    text = text_of("-3299", False)
    contents = ["", text[: len(text) // 2], text.replace("[3,9]", "[3,9.0]"), "[" * 100_000, "{}", "9" * 50_000]
    paths = [tmp_path, tmp_path / "missing", tmp_path / "huge"]
    with open(paths[2], "wb") as huge:
        huge.truncate(2**28 + 1)
    for number, content in enumerate(contents):
        paths.append(tmp_path / str(number))
        paths[-1].write_text(content)
    for path in paths:
        command = [sys.executable, "-I", "-S", ROOT / "checker/check.py", path]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (run.returncode, run.stderr) == (1, "") and run.stdout.startswith("refused: the file"), run.stdout


def test_the_package_has_the_checker_as_a_command(tmp_path):
    path = tmp_path / "c.json"
    path.write_text(text_of("x^3-65", False))
    run = subprocess.run([sys.executable, "-m", "classnum.check", path], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[:2] == ["[3,6] proved", "polynomial x^3-65"]
    assert Path(check.__file__).read_text() == (ROOT / "checker/check.py").read_text()
