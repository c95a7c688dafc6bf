"""Typed mathematics: read as people write it, asked about where it is unclear, and never executed."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsplab.checking._form import Malformed
from dsplab.checking._notation.answers import read_typed
from dsplab.checking._notation.working import first_bad_step

PI, E = np.pi, np.e


def number(text, unit="", **numbers):
    return read_typed(text, {"kind": "number", "unit": unit, "rtol": 0.005, "atol": 0}, numbers)


def array(text, unit=""):
    return read_typed(
        text, {"kind": "array", "unit": unit, "ndim": 1, "rtol": 0.005, "atol": 0, "any_order": False}, {}
    )


def formula(text, variable):
    return read_typed(text, {"kind": "expression", "variables": [variable]}, {"a": 0.25})


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−3,5", -3.5), ("0,125", 0.125), ("1,000,000", 1e6), ("1,234.5", 1234.5), ("44 100", 44100), ("1e-3", 0.001),
        ("2.2 × 10^-8", 2.2e-8), ("2.2x10⁻⁸", 2.2e-8), ("3π/4", 0.75 * PI), ("2pi", 2 * PI), ("π²", PI**2),
        ("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("(1/2)^3", 0.125), ("1/2^3", 0.125), ("√2/2", 0.5**0.5),
        ("1/√2", 0.5**0.5), ("2√3", 12**0.5), ("1 + j2", 1 + 2j), ("3 - 4i", 3 - 4j), ("-j", -1j), ("√(-4)", 2j),
        ("2∠90°", 2j), ("2 e^(jπ/2)", 2j), ("e^jπ", -1), ("2e", 2 * E), ("20 log10(1000)", 60), ("ln 2", np.log(2)),
        ("log_2(8)", 3), ("log₁₀(100)", 2), ("cos(60°)", 0.5), ("sin²(π/6)", 0.25), ("|3 + 4j|", 5), ("1½", 1.5),
        (r"\frac{3}{4}\cdot\pi", 0.75 * PI), ("np.sqrt(16)", 4), ("f_a = 1300", 1300), ("= 7", 7), ("3 (2 + 1)", 9),
        ("1/2 π", PI / 2), ("0x7FFF", 32767), ("50%", 0.5), ("12 bits", 12), ("∞", np.inf), ("1,5e3", 1500),
        ("0b10_1101", 45), ("5.8:1", 5.8), ("71 beats/min", 71),
    ],
)  # fmt: skip
def test_a_number_reads_as_it_is_written(text, value):
    assert number(text).value == pytest.approx(value, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1.5 kHz", "Hz", 1500), ("1,5kHz", "Hz", 1500), ("250 Hz", "Hz", 250), ("0.02 s", "ms", 20),
        ("3 µs", "ms", 0.003), ("4.7 kΩ", "Ω", 4700), ("47 ohms", "Ω", 47), ("-126°", "degrees", -126),
        ("30 deg", "degrees", 30), ("−3 dB", "dB", -3), ("12 %", "%", 12), ("2π rad/s", "rad/s", 2 * PI),
        ("π/4 rad/sample", "rad/sample", PI / 4), ("90°", "rad", PI / 2), ("2 mH", "H", 0.002),
        ("3 widgets", "widgets", 3),
        ("11.75 V²", "V²", 11.75), ("2 V^2/Hz", "V²/Hz", 2), ("2 krad/s", "rad/s", 2000),
    ],
)  # fmt: skip
def test_a_unit_is_converted(text, unit, value):
    assert number(text, unit).value == pytest.approx(value)


def test_givens_may_be_used_by_name():
    assert number("f_s/2 - 2f", "Hz", fs=8000, f=300).value == 3400
    assert number("2 A", "V", A=3).value == 6


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2, 3", [1, 2, 3]), ("[1,2,3]", [1, 2, 3]), ("1 -2 3", [1, -2, 3]), ("{1; 0,5}", [1, 0.5]),
        ("1 - 2, 3", [-1, 3]), ("0,5 1,25", [0.5, 1.25]), ("0.5 ± j0.3", [0.5 + 0.3j, 0.5 - 0.3j]),
        ("(1/2, 1/4,)", [0.5, 0.25]), ("7", [7]), ("(1 + j), (1 - j)", [1 + 1j, 1 - 1j]),
        ("h = [0.4, ∞]", [0.4, np.inf]), ("2 and 3", [2, 3]),
    ],
)  # fmt: skip
def test_a_list_reads_as_it_is_written(text, values):
    assert array(text).value == pytest.approx(values)


@pytest.mark.parametrize("text", ["-1.5 < K < 2", "−1,5 ≤ |z| ≤ 2", "-1.5 to 2"])
def test_a_range_is_its_two_ends(text):
    assert array(text).value == [-1.5, 2]


def test_an_integer_may_be_in_the_assemblers_hexadecimal():
    assert read_typed("0FFh + 357h", {"kind": "number", "unit": "", "rtol": 0, "atol": 0}, {}).value == 0xFF + 0x357


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("cos 30°", "", 0.75**0.5),
        ("2e^j90°", "", 2j),
        ("π - 30°", "rad", 5 * PI / 6),
        ("90° - 30°", "degrees", 60),
        ("~0.5", "", 0.5),
    ],
)
def test_a_degree_sign_belongs_to_its_own_number(text, unit, value):
    assert number(text, unit).value == pytest.approx(value)


@pytest.mark.parametrize("text", ["8000 - 3 kHz", "atan2(1,2)", "10^-3/20", "2^1/2", "2 e-3"])
def test_a_number_with_two_readings_is_asked_about(text):
    with pytest.raises(Malformed, match="unclear"):
        number(text, "Hz")


@pytest.mark.parametrize("text", ["1 sqrt(2) 1", "1 j -1 -j", "1 e^-1 e^-2", "C=3, A=1, B=2"])
def test_a_list_with_two_readings_is_asked_about(text):
    with pytest.raises(Malformed, match="commas|order"):
        array(text)


def test_one_unit_serves_a_whole_list():
    assert array("1.5, 2 kHz", "Hz").value == [1500, 2000]
    assert array("500 Hz, 2 kHz", "Hz").value == [500, 2000]


@pytest.mark.parametrize(
    ("text", "variable", "function"),
    [
        ("2 (0.5)^n u[n] - δ[n-1]", "n", lambda n: 2 * 0.5**n * (n >= 0) - (n == 1)),
        ("x[n] = (−0,8)ⁿ u[−n−1]", "n", lambda n: (-0.8) ** n * (n < 0)),
        ("-2^n + n a^(n-1)u(n)", "n", lambda n: -(2.0**n) + n * 0.25 ** (n - 1) * (n >= 0)),
        ("1/3u[n] + 3/4(0.5)^n", "n", lambda n: (n >= 0) / 3 + 0.75 * 0.5**n),
        ("0.5**n*Heaviside(n, 1) + KroneckerDelta(2, n)", "n", lambda n: 0.5**n * (n >= 0) + (n == 2)),
        ("u[n-1]/n", "n", None),
        ("3e^-2t cos(4t - 30°)u(t)", "t", lambda t: 3 * np.exp(-2 * t) * np.cos(4 * t - PI / 6) * (t >= 0)),
        ("t^2e^{-t} + sin 2t", "t", lambda t: t**2 * np.exp(-t) + np.sin(2 * t)),
        ("2e^-|t| + 1/2cos(t)", "t", lambda t: 2 * np.exp(-abs(t)) + np.cos(t) / 2),
        ("z/(z-1)(z-2)", "z", lambda z: z / ((z - 1) * (z - 2))),
        ("1/(1 - 0.5z⁻¹ + az^-2)", "z", lambda z: 1 / (1 - 0.5 / z + 0.25 / z**2)),
        ("H(s) = 3/s(s+1)^2", "s", lambda s: 3 / (s * (s + 1) ** 2)),
        ("e^-2s/(s+1)", "s", lambda s: np.exp(-2 * s) / (s + 1)),
        ("1/(2 + jw) + e^(-j2ω)sin(ω)/2ω", "omega", lambda w: 1 / (2 + 1j * w) + np.exp(-2j * w) * np.sin(w) / (2 * w)),
    ],
)
def test_a_formula_reads_as_it_is_written(text, variable, function):
    points = np.arange(-3.0, 6) + (0 if variable == "n" else 0.37)
    if function is None:  # 0/0 at n = 0
        points = points[points != 0]
        function = lambda n: (n >= 1) / n  # noqa: E731
    values = formula(text, variable).value.invoke({variable: points}, ["n"] if variable == "n" else [])
    assert values == pytest.approx(function(points))


def test_impulses_have_their_places_and_weights():
    impulses = formula("1/(jω) + π cos(ω) δ(2ω - 4) - 3δ(ω)", "omega").value
    rows = impulses.invoke({"omega": np.ones(3)}, [], "omega")
    assert sorted(rows.real.tolist()) == [pytest.approx([0, 0, -3]), pytest.approx([2, 0, PI * np.cos(2) / 2])]


def test_the_reading_is_shown():
    assert formula("z/(z-1)(z-2)", "z").latex == r"\frac{z}{(z - 1)\,(z - 2)}"
    assert number("3π/4").latex == r"\frac{3\pi}{4} \approx 2.356"
    assert number("1,5 kHz", "Hz").latex == r"1.5\ \text{kHz} = 1500"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,500", "two ways"), ("1/2π", "under the `/`"), ("20 log(2)", "`log10` or `ln`"), ("2 3", "sign is missing"),
        ("(1 + 2", "no `)` closes"), ("1 + 2)", "closes no bracket"), ("2 +", "missing at the end"),
        ("1/0", "no finite"), ("5 rad/s", "asks for Hz"), ("about 5", "not a name"), ("9^9^9", "too large"),
        ("10^400", "too large"), ("2^1000000", "too large"), ("1e999", "too large"),
        ("(" * 200 + "1" + ")" * 200, "too "), ("1+" * 900, "too long"), ("1" * 3000, "limit"), ("2∠45", "degrees"),
        ("5!", "cannot be read"), ("__import__('os')", "cannot be read"), ("open('x', 'w')", "not a name"),
        ("().__class__", "cannot be read"),
    ],
)  # fmt: skip
def test_what_is_unclear_or_too_much_is_refused_with_the_reason(text, words):
    with pytest.raises(Malformed) as refusal:
        number(text, "Hz")
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    ["e^-t/2", "e^-2(t-1)", "e^-2 t", "3e-2t", "0.5^n-1 u[n-1]", "0.5^2n", "n2", "n^99999999", "2^2^2^2^2^2 n", "u n"],
)
def test_an_unclear_formula_is_refused(text):
    with pytest.raises(Malformed):
        formula(text, "t" if "t" in text else "n")


PIECES = [
    *"0129.,;+-*/^()[]{}|=' nzteujδπ²⁻°∠√±%½\\_\n",
    "sin",
    "exp",
    "u[n]",
    "δ(n)",
    "kHz",
    "1e308",
    "inf",
    "frac",
    "^9",
]


def survives(text):
    """Any text is read or refused. Nothing else is raised, and no warning either."""
    for read in (number, array, lambda text: formula(text, "n")):
        try:
            reading = read(text)
        except Malformed:
            continue
        assert isinstance(reading.latex, str)
        if hasattr(reading.value, "invoke"):
            assert reading.value.invoke({"n": np.arange(3.0)}, ["n"]).shape == (3,)
            reading.value.invoke({"n": np.arange(3.0)}, [], "n")
    assert isinstance(first_bad_step(text, {"a": 2}, {}), str)


def test_fuzzing_with_pieces_of_mathematics():
    rng = random.Random(0)
    for _ in range(4000):
        survives("".join(rng.choices(PIECES, k=rng.randint(0, 9))))


@settings(max_examples=200)
@given(st.text(max_size=20))
def test_fuzzing_with_any_text(text):
    survives(text)


def random_calculation(rng, depth=3):
    if depth == 0:
        return str(rng.randint(1, 9))
    left, right = (random_calculation(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [f"{left} + {right}", f"{left} - {right}", f"{left}*{right}", f"({left})/({right} + 0.37)", f"(-({left})**2)"]
    )


def test_it_agrees_with_python_and_reads_its_own_typesetting():
    rng = random.Random(1)
    for _ in range(300):
        text = random_calculation(rng)
        reading = number(text)
        assert reading.value == pytest.approx(eval(text))
        shown = reading.latex.split(" = ")[0].split(r" \approx ")[0]
        assert number(shown).value == pytest.approx(eval(text)), shown


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("2/3 + 1/4\n= 8/12 + 3/12\n= 11/12\n≈ 0.917", ""),
        ("2/3 + 1/4\n= 8/12 + 4/12\n= 1", "Line 2 does not equal line 1"),
        ("X(z) = z/(z-1)(z-2)\n\n= z/(z-2) - z/(z-1)\n= z/(z^2 - 3z - 2)", "Line 3 does not equal line 2"),
        ("A = 3/a = 1.5\nB = 2A + 1\n= 4\nx[n] = A 0.5^n u[n]\n= 3 (0.5)^(n+1) u[n]", ""),
        ("A = 3/a = 1.4", "In line 1, `1.4` does not"),
        ("0.5^n u[n]\n0.5^n", "Line 2"),
        ("e^-t e^-2t\ne^(-3t)\nq", "Line 3 cannot be read"),
        ("1500 Hz - 200\n1300 Hz", "Line 1 cannot be read"),
        ("1500 - 200\n1300 Hz\n1.3 kHz", ""),
        ("0.5\n50%", ""),
        ("1/3\n0.33", "keep more digits"),
    ],
)
def test_the_first_bad_line_of_working_is_found(lines, words):
    found = first_bad_step(lines, {"a": 2}, {})
    assert words in found and bool(found) == bool(words)
