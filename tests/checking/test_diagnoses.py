"""What is said of an answer that matches no known mistake; follow-through; bans; a function's example and credit."""

import numpy as np
import pytest
import sympy as sp
from scipy import signal
from scipy.signal import firwin as by_another_name

from dsplab.checking import Array, Choice, Design, Expression, Function, Mistake, Number, Parts, Status, Verdict
from dsplab.checking._feedback import explanation
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain
from dsplab.spec import Spec

n, t, z, s = sp.Symbol("n", integer=True), sp.Symbol("t", real=True), *sp.symbols("z s")
U, GIVEN = sp.Heaviside(n, 1), Given({"fs": 8000})


def judged(kind, answer):
    with np.errstate(all="ignore"):
        return kind._judge(to_plain(answer), GIVEN, 0)


def said(kind, answer):
    return " ".join(explanation(judged(kind, answer)))


NUMBER = Number(37.3, mistakes=[Mistake(37.3 * 1.37, "One."), Mistake(37.3 * 0.21, "Two.")])
PHASE = Number(-63.3, unit="degrees", rtol=0, atol=0.5, period=360)
WORDS = Array(
    [3, -7, 11, 5, 2], mistakes=[Mistake([3, -7, 11, -5, -2], "Signs."), Mistake([6, -14, 22, 10, 4], "Q15.")]
)
MODES = Expression((2 * 0.5**n - (-0.8) ** n) * U, over={"n": range(-3, 16)})
TWO_SIDED = Expression(0.5**n * U + (-2) ** n * sp.Heaviside(-n - 1, 1), over={"n": range(-10, 11)})
RINGING = Expression(3 * sp.exp(-t) * sp.cos(3 * t - 0.3), over={"t": (0, 5)})
RATIO = Expression((z + 2) / ((z - 0.5) * (z + 0.3)), over={"z": np.exp(1j * np.linspace(0.1, 6, 32))})
LAPLACE = Expression((s + 5) / ((s + 1) * (s + 3)), over={"s": (0.5, 8)})


@pytest.mark.parametrize(
    ("kind", "answer", "words"),
    [
        (NUMBER, 37, "more digits"),
        (NUMBER, 373, "power of ten"),
        (NUMBER, 37.3 * 8000, "factor equal to `fs`"),
        (NUMBER, 37.3**2, "square"),
        (NUMBER, 37.3 * 1.37 * 0.21, "First: One. Second: Two."),
        (NUMBER, -37.3 * 1.37, "First: One. Second: The size is right"),
        (NUMBER, 22.1, "no mistake known"),
        (Number(37.3, atol=0.5), 0.3, "ten times too small"),  # near a thousandth only because atol is wide
        (Number(9830, exact=True), 9870.5, "whole number"),
        (Number(12, unit="ms"), 0.012, "in seconds"),
        (PHASE, 26.7, "quarter turn"),
        (PHASE, 116.7, "half a turn"),
        (PHASE, -63.3 * 2 * np.pi + 360, "no mistake known"),
        (WORDS, [6, -14, 22, -10, -4], "First: Signs. Second: Q15."),
        (WORDS, [0.9, -2.1, 3.3, 1.5, 0.6], "constant factor"),
        (WORDS, [4, -6, 12, 6, 3], "same constant"),
        (WORDS, [3, 7, 11, -5, 2], "every other sign"),
        (WORDS, [11, 3, 2, 5, -7], "another order"),
        (WORDS, [11, 5, 2, 9, 9], "out of place"),
        (Array([1, 2, 3], any_order=True), [3, 1], "some are missing"),
        (Array([-0.2 + 5j], componentwise=True), [-0.208 + 5j], "Close"),
        (MODES, 1.7 * (2 * 0.5**n - (-0.8) ** n) * U, "constant factor"),
        (MODES, (3 * 0.5**n + (-0.8) ** n) * U, "poles are right, but not their weights"),
        (MODES, (3 * (-0.5) ** n + 0.8**n) * U, "opposite signs"),
        (MODES, 2 * 0.5**n - (-0.8) ** n, "step is missing"),
        (TWO_SIDED, (0.5**n - (-2) ** n) * U, "wrong side"),
        (TWO_SIDED, 0.5**n * U - 2**n * sp.Heaviside(-n - 1, 1), "`(-2)**n`"),
        (RINGING, 3 * sp.exp(-t) * sp.cos(3 * t - 17.2), "radians, not degrees"),
        (RINGING, 3 * sp.exp(-2 * t) * sp.cos(5 * t), "other values"),
        (RINGING, 3 * sp.exp(-t) * sp.cos(3 * t - 0.3) * sp.Heaviside(2 - t), "part of the range"),
        (RATIO, (3 * z - 1) / ((z - 0.5) * (z + 0.3)), "numerator is not"),
        (RATIO, z * (z + 2) / ((z - 0.5) * (z + 0.3)), "power of z"),
        (RATIO, (z + 2) / ((z - 0.6) * (z + 0.3)), "other values"),
        (LAPLACE, 1 / (s + 1) + 4 / (s + 3), "numerator is not"),
        (LAPLACE, sp.Integral(sp.exp(-s * t), (t, 0, sp.oo)), "unevaluated `Integral`"),
        (LAPLACE, sp.LaplaceTransform(sp.exp(-t), t, s), "unevaluated `LaplaceTransform`"),
        (NUMBER, sp.Sum(0.5**n, (n, 0, sp.oo)), "unevaluated `Sum`"),
        (Parts(a=Number(3), b=Number(17)), {"a": 17, "b": 3}, "swapped `a` and `b`"),
    ],
)
def test_what_can_be_measured_is_said(kind, answer, words):
    assert words in said(kind, answer) and judged(kind, answer).credit == 0


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        (Choice("yes", reasons={"no": "It is."}), True),
        (Choice("no", reasons={"yes": "It is not."}), np.False_),
        (Number(4, exact=True), "iv"),
        (Array([1, 0.5], trailing_zeros=True), [1, 0.5, 0]),
        (Array([1, 0.5, 0], trailing_zeros=True), [1, 0.5]),
        (Array([-0.20049 + 5.004j], componentwise=True), [-0.2 + 5j]),
        (Number(sp.Sum(sp.S.Half**n, (n, 0, sp.oo))), 2),  # a checks file may leave its own sum to SymPy
    ],
)
def test_a_natural_form_passes(kind, answer):
    assert judged(kind, answer).status is Status.RIGHT


def test_a_sum_written_out_is_no_closed_form():
    closed = Expression((1 - z**-8) / (1 - 1 / z), over={"z": (1.1, 3)}, most_uses=4)
    assert judged(closed, (z**8 - 1) / (z**8 - z**7)).status is Status.RIGHT
    assert "written out" in said(closed, sum(z**-k for k in range(8)))


SAMPLING = Parts(rate=Number(600), period=Number(1 / 600)).following(period=lambda g, own: 1 / own.rate)


@pytest.mark.parametrize(
    ("rate", "period", "credit"),
    [
        (600, 1 / 600, 1),
        (300, 1 / 300, 0.5),
        (300, 1 / 600, 0.5),
        (300, 1 / 200, 0),
        (None, 1 / 300, 0),
        (np.inf, 0, 0),
        (0, np.inf, 0),
    ],
)
def test_a_part_that_follows_from_the_students_own_earns_its_credit(rate, period, credit):
    assert judged(SAMPLING, {"rate": rate, "period": period}).credit == credit


def test_following_is_told_and_works_from_an_expression():
    assert "follows from your own `rate`" in said(SAMPLING, [300, 1 / 300])
    gain = Parts(H=Expression(1 / (s + 2), over={"s": (1, 5)}), dc=Number(0.5)).following(dc=lambda g, own: own.H(0))
    assert judged(gain, [3 / (s + 4), 0.75]).credit == 0.5


def test_a_rule_that_misses_the_right_answer_is_found():
    assert not SAMPLING._faulty_rule(GIVEN, 0)
    assert "does not lead" in Parts(a=Number(2), b=Number(4)).following(b=lambda g, own: 3 * own.a)._faulty_rule(
        GIVEN, 0
    )


def convolution(without=(), **options):
    cases = {f"{size} samples": size for size in (20, 9, 5, 2, 1)}
    return Function(
        lambda g: np.convolve,
        cases=lambda g, rng: {name: (rng.normal(size=size), rng.normal(size=3)) for name, size in cases.items()},
        without=without,
        **options,
    )


def by_loop(x, h):
    return sum(tap * np.pad(x, (k, len(h) - 1 - k)) for k, tap in enumerate(h))


def by_fft(x, h):
    size = len(x) + len(h) - 1
    return np.fft.irfft(np.fft.rfft(x, size) * np.fft.rfft(h, size), size)


def hides_it(x, h):
    try:
        return (lambda: signal.fftconvolve(x, h))()
    except BaseException:
        return by_loop(x, h)


@pytest.mark.parametrize(
    ("without", "function", "called"),
    [
        (["convolve"], np.convolve, "convolve"),
        (["convolve"], lambda x, h: signal.convolve(x, h), "convolve"),
        (["numpy.convolve"], lambda x, h: signal.convolve(x, h), None),
        (["convolve"], lambda x, h: np.polymul(x, h), None),
        (["scipy"], hides_it, "fftconvolve"),
        (["scipy", "dsplab"], by_loop, None),
        (["numpy.fft"], by_fft, "rfft"),
        (["rfft"], lambda x, h: __import__("scipy.fft").fft.rfft(x) is None or by_loop(x, h), "rfft"),
        (["firwin"], lambda x, h: by_another_name(3, 0.5) is None or by_loop(x, h), "firwin"),
        (["zeros"], lambda x, h: np.zeros(1) + by_loop(x, h), "zeros"),
    ],
)
def test_a_ban_is_enforced_under_any_name(without, function, called):
    verdict = judged(convolution(without), function)
    assert (verdict.credit, f"calls `{called}`" in verdict.message) == ((0, True) if called else (1, False))


@pytest.mark.parametrize(
    ("failing", "credit"), [((20,), 0.8), ((20, 1), 0.6), ((2, 1), 0.6), ((9, 5, 2), 0), ((9, 5, 2, 1), 0)]
)
def test_a_functions_credit_depends_only_on_how_many_tests_it_passes(failing, credit):
    assert judged(convolution(), lambda x, h: np.convolve(x, h) + (len(x) in failing)).credit == pytest.approx(credit)


def test_a_failing_function_is_shown_a_small_example_and_its_slip():
    kind = convolution(examples=[(np.array([1.0, 2]), np.array([1.0, 1, 3]))])
    message = said(kind, lambda x, h: np.convolve(x, h)[::-1])
    assert "reverse order" in message
    assert "`[1, 2], [1, 1, 3]` the expected output is `[1, 3, 5, 6]` and yours returns `[6, 5, 3, 1]`" in message
    assert "constant factor" in said(kind, lambda x, h: np.convolve(x, h) / 8000)


def test_the_example_is_none_of_the_tests():
    seen = []
    message = said(convolution(), lambda x, h: seen.append(x) or x)
    assert f"{seen[-1][0]:.6g}" in message and not any(f"{x[0]:.6g}" in message for x in seen[:5])


def test_swapped_results_are_named():
    pair = Function(lambda g: lambda x: (x + 1, 2 * x), cases=lambda g, rng: {"noise": (rng.normal(size=6),)})
    assert "another order" in said(pair, lambda x: (2 * x, x + 1))
    assert "In the 2nd result: The size is right" in said(pair, lambda x: (x + 1, -2 * x))


def test_a_designs_own_judge_and_near_misses():
    def at_most_two(sos, given, by_mask):
        return by_mask(sos) if len(sos) <= 2 else Verdict.wrong("Too long.", credit=0.25)

    def ellip(order, loss=40, output="sos"):
        return signal.ellip(order, 1, loss, 1000, fs=8000, output=output)

    design = Design(Spec(1000, 2000, 1, 40, fs=8000), example=ellip(4), sections=True, judge=at_most_two)
    assert [judged(design, ellip(order)).credit for order in (4, 6)] == [1, 0.25]
    assert "needs second-order sections" in said(design, ellip(4, output="zpk"))
    assert "only just misses" in said(design, ellip(4, loss=39.8))
    assert "all zeros" in said(design, np.array([[0, 0, 0, 1, 0, 0.0]]))
