"""Each row of the reference's tables, read from its LaTeX and held against a definition, SciPy and `symbolic`."""

import ast
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dsplab import fir, symbolic
from dsplab._core.course import COURSE
from dsplab._core.files import read_notebook
from dsplab.spec import Spec
from tests.support.latex import evaluate
from tests.support.latex_formula import assert_same, formula, with_signals

PATH = COURSE / "notebooks" / "reference.ipynb"


def prose(path):
    return "\n\n".join(cell["source"] for cell in read_notebook(path)["cells"] if cell["cell_type"] == "markdown")


TEXT = prose(PATH)
NUMBERS = {"a": -0.7, "b": 1.3, "c": 1.7, "r": 0.8, "m": 3, "L": 5, "T": 1.1, "W": 1.5, "t_0": 0.6}
NUMBERS |= {"tau": 1.4, "sigma": 0.9, "omega_0": 0.8, "omega_c": 1.2}


def table(heading):
    body = re.split(r"^#+ ", TEXT.split(f"# {heading}\n")[1], flags=re.M)[0]
    rows = [line.strip("| ").split(" | ") for line in body.splitlines() if line.startswith("| ")][1:]
    assert rows
    return rows


def rows(*headings):
    return pytest.mark.parametrize("row", [row for heading in headings for row in table(heading)], ids=lambda r: r[0])


def grid(low, high, step=0.002):
    """Midpoints, which miss every jump, and give the principal value at a pole."""
    return np.arange(low + step / 2, high, step), step


def bell(width, center, spin):
    """A complex Gaussian with no symmetry, and its Fourier transform."""
    return (
        lambda t: np.exp(-(((t - center) / width) ** 2) + 1j * spin * t),
        lambda w: width * np.sqrt(np.pi) * np.exp(-((width * (w - spin) / 2) ** 2) - 1j * (w - spin) * center),
    )


def test_the_reader_of_formulas():
    assert evaluate(r"$-2a^2/(b + 1) + \frac{1}{4}\lvert a\rvert$", {"a": -3, "b": 5}) == -2.25
    assert evaluate(r"$\int_{0}^{b} 3\lambda^2\,d\lambda + m!$", {"b": 2, "m": 3}) == pytest.approx(14)


@rows("Fourier pairs", "Fourier properties")
def test_fourier(row):
    """By Parseval's theorem against a smooth probe, which holds for impulses too."""
    (x, X), (y, Y), (probe, spectrum) = bell(1, 0.3, 0.4), bell(0.8, -0.2, -0.5), bell(1.1, 0.4, 0.7)
    (t, step), names = grid(-9, 9), NUMBERS | {"x": x, "X": X, "y": y, "Y": Y}
    in_time = np.sum(evaluate(row[-2], names | {"t": t}) * probe(t).conj()) * step
    in_frequency = np.sum(evaluate(row[-1], names | {"omega": t}) * spectrum(t).conj()) * step / (2 * np.pi)
    assert in_time == pytest.approx(in_frequency, rel=2e-4)


@rows("Laplace pairs", "Laplace properties")
def test_laplace(row):
    s, (t, step) = 2.1 + 0.7j, grid(-0.1 if len(row) == 2 else 0, 25)
    names = NUMBERS | {"f": lambda t: np.exp(-t / 2) + t, "F": lambda s: 1 / (s + 0.5) + s**-2}
    names |= {"g": np.cos, "G": lambda s: s / (s**2 + 1)}
    integral = np.sum(evaluate(row[-2], names | {"t": t}) * np.exp(-s * t)) * step
    assert integral == pytest.approx(evaluate(row[-1], names | {"s": s}), rel=2e-4)


@rows("Two-sided Laplace pairs")
def test_two_sided_laplace(row):
    (t, step), (left, right) = grid(-60, 60), (evaluate(f"${edge}$", NUMBERS) for edge in strip_edges(row))
    f, s = evaluate(row[0], NUMBERS | {"t": t}), (left + right) / 2 + 0.7j
    assert np.sum(f * np.exp(-s * t)) * step == pytest.approx(evaluate(row[1], NUMBERS | {"s": s}), rel=2e-4)


def strip_edges(row):
    return row[2].strip("$").split(r" < \sigma < ")


def short_sequence(seed):
    """Seven complex samples from n = -2, and their z-transform."""
    samples = np.random.default_rng(seed).normal(size=(7, 2)) @ [1, 1j]
    return (
        lambda n: sum(value * (n == k) for k, value in enumerate(samples, -2)),
        lambda z: sum(value * z**-k for k, value in enumerate(samples, -2)),
    )


@rows("DTFT pairs", "DTFT properties")
def test_dtft(row):
    (x, X), (y, Y), n = short_sequence(1), short_sequence(2), np.arange(-8, 9)
    names = NUMBERS | {"x": x, "y": y, "X": lambda w: X(np.exp(1j * w)), "Y": lambda w: Y(np.exp(1j * w))}
    w, _ = grid(-np.pi, np.pi, np.pi / 2000)
    inverse = np.mean(evaluate(row[-1], names | {"omega": w}) * np.exp(1j * np.outer(n, w)), axis=1)
    assert inverse == pytest.approx(evaluate(row[-2], names | {"n": n}) + 0 * n, abs=1e-3)


@rows("z pairs")
def test_z_pairs(row):
    n, (_, side, edge) = np.arange(-300, 301), re.split("([<>])", row[2])
    x, radius, outward = (
        evaluate(row[0], NUMBERS | {"n": n}),
        evaluate(f"${edge}", NUMBERS),
        1.2 if side == ">" else 0.8,
    )
    inside, outside = radius * outward * np.exp(0.5j), radius / outward
    assert np.sum(x * inside**-n) == pytest.approx(evaluate(row[1], NUMBERS | {"z": inside}))
    assert np.max(abs(x * outside**-n)) > 1e9


@rows("z properties")
def test_z_properties(row):
    (x, X), (y, Y), n, z = short_sequence(1), short_sequence(2), np.arange(-20, 21), 0.9 + 0.6j
    names = NUMBERS | {"x": x, "X": X, "y": y, "Y": Y, "n": n, "z": z}
    assert np.sum(evaluate(row[1], names) * z**-n) == pytest.approx(evaluate(row[2], names))


@rows("DFT properties")
def test_dft(row):
    x, y = np.random.default_rng(0).normal(size=(2, 7, 2)) @ [1, 1j]
    arrays = {"x": x, "y": y, "X": np.fft.fft(x), "Y": np.fft.fft(y)}
    names = {name: lambda n, values=values: values[n % 7] for name, values in arrays.items()}
    names |= {"N": 7, "W": np.exp(-2j * np.pi / 7), "m": 3, "n": np.arange(7), "k": np.arange(7), "indices": range(7)}
    assert np.fft.fft(evaluate(row[1], names)) == pytest.approx(evaluate(row[2], names))


def parameters(**kinds):
    """Symbols for a table's parameters, each with its assumptions, and the numbers that stand for them."""
    names = {name: sp.Symbol(name, **kind) for name, kind in kinds.items()}
    return names, {symbol: EXACT[name] for name, symbol in names.items()}


EXACT = {name: sp.Rational(str(value)) for name, value in NUMBERS.items()}
REAL, POSITIVE, COUNT = {"real": True}, {"positive": True}, {"integer": True, "positive": True}


def assert_both_ways(transform, inverse, sides, variables, numbers=()):
    assert_same(transform(sides[0]), sides[1], variables[1], numbers)
    assert_same(inverse(sides[1]), sides[0], variables[0], numbers)


FOURIER = symbolic.fourier_transform, symbolic.inverse_fourier_transform
LAPLACE = symbolic.laplace_transform, symbolic.inverse_laplace
DTFT = symbolic.dtft, symbolic.inverse_dtft


@rows("Fourier pairs")
def test_fourier_pairs_go_both_ways(row):
    names, numbers = parameters(omega_0=REAL, **dict.fromkeys(["b", "tau", "W", "sigma", "T"], POSITIVE))
    assert_both_ways(*FOURIER, [formula(cell, names) for cell in row], (symbolic.t, symbolic.omega), numbers)


@rows("Fourier properties")
def test_fourier_properties_go_both_ways(row):
    signals = {
        "x": lambda t: (1 + 2 * sp.I) * sp.exp(-t) * sp.Heaviside(t),
        "X": lambda w: (1 + 2 * sp.I) / (1 + sp.I * w),
    }
    signals |= {"y": lambda t: sp.exp(2 * sp.I * t), "Y": lambda w: 2 * sp.pi * sp.DiracDelta(w - 2)}
    sides = [with_signals(cell, EXACT, **signals) for cell in row[1:]]
    assert_both_ways(*FOURIER, sides, (symbolic.t, symbolic.omega))


@rows("Laplace pairs")
def test_laplace_pairs_go_both_ways(row):
    names, numbers = parameters(a=REAL, b=POSITIVE, m=COUNT)
    assert_both_ways(*LAPLACE, [formula(cell, names) for cell in row], (symbolic.t, symbolic.s), numbers)


@rows("Laplace properties")
def test_laplace_properties_go_both_ways(row):
    signals = {"f": lambda t: sp.exp(-t / 2) + t, "F": lambda s: 2 / (2 * s + 1) + s**-2}
    signals |= {"g": sp.cos, "G": lambda s: s / (s**2 + 1)}
    f, F = (with_signals(cell, EXACT, **signals) for cell in row[1:])
    assert_both_ways(*LAPLACE, (f * symbolic.u(symbolic.t), F), (symbolic.t, symbolic.s))


@rows("Two-sided Laplace pairs")
def test_two_sided_laplace_pairs_go_both_ways(row):
    names, numbers = parameters(a=REAL, b=POSITIVE)
    f, F, *strip = (formula(cell, names) for cell in [*row[:2], *(f"${edge}$" for edge in strip_edges(row))])
    found = symbolic.laplace_transform(f, two_sided=True)
    assert list(found.roc) == strip
    assert_same(found.F, F, symbolic.s, numbers)
    assert_same(symbolic.inverse_laplace(F, roc=tuple(strip)), f, symbolic.t, numbers)


@rows("DTFT pairs")
def test_dtft_pairs_go_both_ways(row):
    names, numbers = parameters(a=REAL, m=COUNT, L=COUNT, omega_0=POSITIVE, omega_c=POSITIVE)
    assert_both_ways(*DTFT, [formula(cell, names) for cell in row], (symbolic.n, symbolic.omega), numbers)


def listed(*samples):
    """A sequence that starts at n = -1, and its DTFT."""
    return (
        lambda n: sum(value * sp.KroneckerDelta(n, k) for k, value in enumerate(samples, -1)),
        lambda w: sum(value * sp.exp(-sp.I * w * k) for k, value in enumerate(samples, -1)),
    )


@rows("DTFT properties")
def test_dtft_properties_go_both_ways(row):
    (x, X), (y, Y) = listed(2, sp.I, -3, 1), listed(1, 4, -sp.I)
    sides = [with_signals(cell, EXACT, x=x, X=X, y=y, Y=Y) for cell in row[1:]]
    assert_both_ways(*DTFT, sides, (symbolic.n, symbolic.omega))


@rows("z pairs")
def test_z_pairs_go_both_ways(row):
    (names, numbers), (_, side, edge) = parameters(a=REAL, r=REAL, omega_0=REAL), re.split("([<>])", row[2])
    x, X, radius = (formula(cell, names) for cell in (*row[:2], f"${edge}"))
    found = symbolic.z_transform(x)
    assert tuple(found.roc) == ((radius, sp.oo) if side == ">" else (0, radius))
    assert_same(found.X, X, symbolic.z, numbers)
    assert_same(symbolic.inverse_z(X, roc=sp.Rel(abs(symbolic.z), radius, side)), x, symbolic.n, numbers)


@rows("z properties")
def test_z_properties_go_both_ways(row):
    signals = {"x": lambda n: sp.Heaviside(n, 1) / 2**n, "X": lambda z: 2 * z / (2 * z - 1)}
    signals |= {"y": lambda n: sp.Heaviside(n, 1) / (-3) ** n, "Y": lambda z: 3 * z / (3 * z + 1)}
    x, X = (with_signals(cell, EXACT, **signals) for cell in row[1:])
    assert_same(symbolic.z_transform(x).X, X, symbolic.z)
    assert_same(symbolic.inverse_z(X, roc="stable"), x, symbolic.n)


@rows("DFT properties")
def test_dft_properties_go_both_ways(row):
    x, y = np.array([2, 1j, -3, 1, 5]), np.array([1, 4, -1j, 0, 2])
    arrays = {"x": x, "y": y, "X": np.fft.fft(x), "Y": np.fft.fft(y)}
    names = {name: lambda n, values=values: values[n % 5] for name, values in arrays.items()}
    names |= {"N": 5, "W": np.exp(-2j * np.pi / 5), "m": 3, "n": np.arange(5), "k": np.arange(5), "indices": range(5)}
    sequence, spectrum = evaluate(row[1], names), evaluate(row[2], names)
    assert np.array(symbolic.dft(sequence), complex) == pytest.approx(spectrum)
    assert np.array(symbolic.dft(spectrum, inverse=True), complex) == pytest.approx(sequence)


def test_the_limit_theorems():
    """For f(t) = 3 - 2 exp(-t) and x[n] = 3 - 2/2^n, which go from 1 to 3."""
    s, z = symbolic.s, symbolic.z
    names = {"F": lambda s: 3 / s - 2 / (s + 1), "X": lambda z: 3 * z / (z - 1) - 4 * z / (2 * z - 1)}
    stated = re.findall(r"the limit of (\$.*?\$) as \$([sz]) \\to (.*?\$)", TEXT)
    limits = [sp.limit(formula(f, names), {"s": s, "z": z}[v], formula(f"${to}", {})) for f, v, to in stated]
    assert limits == [1, 3, 1, 3]


HOMEWORK = "Convolution and Fourier analysis", "Laplace, z and equations", "Systems", "Structures and design"


@pytest.fixture
def notebook():
    """The names that a student has after pasting the opening lines of Check your homework."""
    names = {}
    exec(TEXT.split("```python\n")[1].split("```")[0], names)
    yield names
    plt.close("all")


@rows(*HOMEWORK)
def test_each_homework_line_gives_its_result(row, notebook):
    found, stated = eval(row[1].strip("`"), notebook), row[2].strip("`")
    if stated.startswith("$"):
        expected = formula(stated, {})
        assert_same(found, expected, next(iter(expected.free_symbols), symbolic.t))
    elif stated == "A plot":
        assert all(axes.has_data() for axes in np.ravel(found))
    elif isinstance(found, str):
        assert found.split(";")[0] == stated
    else:
        assert np.array(found, complex) == pytest.approx(np.array(ast.literal_eval(stated)), rel=4e-4, abs=1e-12)


@pytest.mark.parametrize("row", [row for name in HOMEWORK for row in table(name) if "†" in row[0]], ids=lambda r: r[0])
def test_each_marked_homework_line_shows_its_working(row, notebook):
    call = ast.parse(row[1].strip("`"), mode="eval").body
    while not isinstance(call, ast.Call) or ast.unparse(call.func).endswith(("len", "partial_sum")):
        call = call.value if not isinstance(call, ast.Call) else getattr(call.func, "value", call.args[0])
    assert isinstance(eval(f"{ast.unparse(call)[:-1]}, steps=True)", notebook), symbolic.Working)


@rows("Windows")
def test_windows(row):
    name, formula, lobe, side_lobe, error, transition = (cell.replace("−", "-") for cell in row)
    size, name = 201, name.lower()
    window = signal.get_window(name, size, fftbins=False)
    assert evaluate(formula, {"x": np.linspace(-np.pi, np.pi, size)}) == pytest.approx(window)
    w, spectrum = signal.freqz(window / window.sum(), worN=2**16)
    null = np.argmax(np.diff(abs(spectrum)) > 0)
    assert 2 * w[null] == pytest.approx(evaluate(lobe, {"N": size}), rel=0.01)
    assert 20 * np.log10(abs(spectrum[null:]).max()) == pytest.approx(float(side_lobe), abs=0.06)
    if "$" in transition:
        gain = abs(signal.freqz(signal.firwin(size, 0.5, window=name, scale=False), worN=w)[1])
        worst = gain.max() - 1
        assert 20 * np.log10(worst) == pytest.approx(float(error), abs=1.5)
        width = w[gain > worst * 1.01][-1] - w[gain < 1 - worst * 1.01][0]
        assert width == pytest.approx(evaluate(transition, {"N": size}), rel=0.03)


def formulas(heading):
    """Each row's function of the names, in order."""
    return [lambda formula=row[1], **names: evaluate(formula, names) for row in table(heading)]


@pytest.mark.parametrize("seed", range(12))
def test_analog_orders_are_scipys(seed):
    ripple, loss, edge = np.random.default_rng(seed).uniform([0.1, 30, 2.2], [3, 90, 6])
    names = {"A_p": ripple, "A_s": loss, "omega_p": 2, "omega_s": edge}
    order = ["varepsilon", "D", "n", "cutoff", "chebyshev", "rho", "u", "q", "elliptic"]
    for name, rule in zip(order, formulas("Analog low-pass filters"), strict=True):
        names[name] = np.ceil(rule(**names)) if name in ("n", "chebyshev", "elliptic") else rule(**names)
    task = 2, edge, ripple, loss, True
    assert (names["n"], names["cutoff"]) == pytest.approx(signal.buttord(*task))
    assert (names["chebyshev"], names["elliptic"]) == (signal.cheb1ord(*task)[0], signal.ellipord(*task)[0])


def test_digital_formulas():
    taps, high_beta, low_beta, kaiser, equiripple, bilinear, prewarp, notch = formulas("Digital filters")
    assert taps(omega_c=1, n=np.arange(10), tau=4.5) == pytest.approx(
        signal.firwin(10, 1 / np.pi, window="boxcar", scale=False)
    )
    assert (high_beta(A_s=70), low_beta(A_s=35)) == pytest.approx((signal.kaiser_beta(70), signal.kaiser_beta(35)))
    width = {r"Delta\omega": 0.1 * np.pi}
    assert np.ceil(kaiser(A_s=60, **width)) == signal.kaiserord(60, 0.1)[0]
    shortest = len(fir.design(Spec(0.3, 0.4, ripple_db=20 * np.log10(1.01 / 0.99), attenuation_db=60, fs=2)))
    assert equiripple(delta_p=0.01, delta_s=0.001, **width) == pytest.approx(shortest, rel=0.08)
    assert bilinear(T=0.1, z=signal.bilinear_zpk([], [-3 + 2j], 1, fs=10)[1][0]) == pytest.approx(-3 + 2j)
    assert bilinear(T=0.1, z=np.exp(2j)) == pytest.approx(1j * prewarp(T=0.1, omega=2))
    assert notch(b=4, f_s=1000) == pytest.approx(abs(np.roots(signal.iirnotch(60, 15, fs=1000)[1])[0]), abs=2e-4)


def test_word_length_formulas():
    power, sqnr, noise_gain, dead_band = formulas("Word length")
    x = np.random.default_rng(0).normal(0, 0.1, 200_000)
    error = np.var(np.round(x * 2**9) / 2**9 - x)
    assert power(Delta=2**-9) == pytest.approx(error, rel=0.01)
    assert sqnr(B=9, sigma=0.1) == pytest.approx(10 * np.log10(np.var(x) / error), abs=0.05)
    assert noise_gain(p=-0.9) == pytest.approx(np.sum(signal.lfilter([1], [1, 0.9], signal.unit_impulse(500)) ** 2))
    assert int(dead_band(Delta=1, p=-0.97)) == max(y for y in range(100) if round(0.97 * y) == y)


def test_the_index_leads_to_sections_that_use_its_terms():
    astray, entries = [], re.split(r" · |\n\n\*\*\w\*\* ", TEXT.split("# Index\n")[1])[1:]
    for entry in entries:
        term = entry.partition(" [")[0]
        for number, file in re.findall(r"\[(?:lab )?([\d.]+)\]\((.*?)\)", entry):
            section = prose(PATH.parent / file).split(f"## {number} ")[1].split("\n## ")[0]
            if term.lower().removesuffix("ing") not in section.lower():
                astray.append((term, number))
        for file, anchor in re.findall(r"\[primer\]\((.*?)#(.*?)\)", entry):
            section = prose(PATH.parent / file).split(f"## {anchor.replace('-', ' ')}\n")[1].split("\n## ")[0]
            if term.lower() not in f"{anchor.replace('-', ' ')} {section}".lower():
                astray.append((term, anchor))
    assert len(entries) > 100 and astray == []
