"""Each kind of answer: what passes, what does not, and what the student is told."""

import json
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from dsplab._commands.grading.wire import decode, encode
from dsplab.checking import Array, Choice, Design, Exercise, Expression, Function, Mistake, Number, Parts, Status
from dsplab.checking._feedback import verdict_panel
from dsplab.checking._form import check_form
from dsplab.checking._given import Given
from dsplab.checking._plain import to_plain
from dsplab.spec import Spec
from tests.support.answers import ODD_ANSWERS

n, w, t = sp.Symbol("n", integer=True), sp.Symbol("omega", real=True), sp.Symbol("t", positive=True)
GIVEN = {"a": 0.5}


def across_the_wire(value, functions):
    def register(function):
        functions.append(function)
        return len(functions) - 1

    def remote(number):
        return lambda *arguments: across_the_wire(functions[number](*across_the_wire(arguments, [])), functions)

    return decode(json.loads(json.dumps(encode(value, register))), remote)


def judge(kind, answer):
    """The verdict, which must be the same when the answer has come from another process."""
    here, there = (
        Exercise("e", title="E", variable="v", answer=kind, given={"a": ""}, variants=[GIVEN])._judge(plain, 7)
        for plain in (to_plain(answer), across_the_wire(to_plain(answer), []))
    )
    assert here == there
    return here


def moving_sum(x):
    return np.convolve(x, [1, 1])[: len(x)]


LOWPASS = Spec(1000, 2000, 1, 40, fs=8000)
ELLIPTIC = signal.ellip(4, 1, 40, 1000, fs=8000)
KINDS = {
    "hertz": Number(1250, unit="Hz", mistakes=[Mistake(lambda g: 100 * g.a, "Own mistake.")]),
    "zero": Number(0),
    "decibels": Number(-26.02, unit="dB"),
    "count": Number(400, exact=True),
    "complex": Number(3 + 4j),
    "angle": Number(-0.5, unit="rad", period=2 * np.pi),
    "sequence": Array([1, 0.5, 0.25, 0.125]),
    "roots": Array([0.5, 0.5, 0.3j, -0.3j], any_order=True),
    "matrix": Array([[1, 2], [3, 4]], ndim=2),
    "dtft": Expression(lambda g: lambda w: sum(np.exp(-1j * w * k) for k in range(5)), over={"omega": (-np.pi, np.pi)}),
    "causal": Expression(lambda g: lambda n: g.a**n * (n >= 0), over={"n": range(-5, 12)}),
    "pulse": Expression(sp.Piecewise((1, t < 1), (0, True)), over={"t": (0, 10)}),
    "surface": Expression(n * t, over={"n": range(3), "t": (0, 1)}),
    "function": Function(
        lambda g: moving_sum,
        cases=lambda g, rng: {"noise": (rng.normal(size=8),), "one sample": (rng.normal(size=1),)},
    ),
    "pair": Function(lambda g: lambda x: (x.min(), x[::2]), cases=lambda g, rng: {"noise": (rng.normal(size=5),)}),
    "design": Design(LOWPASS, example=lambda g: ELLIPTIC, max_order=30),
    "fir": Design(LOWPASS, example=None, fir=True),
    "analog": Design(Spec(1000, 3000, 1, 40, analog=True, unit="Hz"), example=None),
    "choice": Choice("b", reasons={"a": "Because of a.", "c": "Because of c."}),
    "growing": Expression(2**n + 3 / sp.S(2) ** n, over={"n": np.arange(20)}),
    "step response": Expression(sp.S(1) / 3 - sp.exp(-t) / 2 + sp.exp(-3 * t) / 6, over={"t": (0, 6)}),
    "step": Expression(lambda g: lambda n: n >= 0, over={"n": np.arange(-3, 5)}),
    "words": Array([23170, -16384, 2**40 + 1], exact=True),
    "saturate": Function(
        lambda g: lambda a, shift: np.clip(a.astype(int) << shift, -32768, 32767),
        cases=lambda g, rng: {"a large word": (np.int16([30000]), rng.integers(1, 3))},
        exact=True,
    ),
    "symbols": Choice("N", reasons={"n": "Lower case.", "u(t)": "A step.", "|z| > 1": "A ring."}),
    "parts": Parts(gain=Number(2), pole=Number(0.9)),
}


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        *(("hertz", a) for a in (1250, 1253.0, np.float32(1250), np.int16(1250), [1250], np.array([[1250.0]]))),
        *(("hertz", a) for a in (Fraction(2500, 2), Decimal(1250), sp.Integer(1250), sp.sqrt(1562501), 1250 + 1e-13j)),
        ("zero", np.sin(np.pi)),
        ("count", 400.0),
        ("complex", 5 * sp.exp(sp.I * sp.atan2(4, 3))),
        ("angle", 2 * math.pi - 0.5),
        ("sequence", (1, sp.Rational(1, 2), Fraction(1, 4), 0.125)),
        ("sequence", sp.Matrix([1, 0.5, 0.25, 0.125])),
        ("sequence", np.array([1, sp.S.Half, 0.25, 0.125], object)),
        ("roots", [-0.3 * sp.I, 0.5, 0.3j, 0.5]),
        ("roots", np.roots(np.poly([0.5, 0.5, 0.3j, -0.3j]))),
        ("matrix", sp.Matrix([[1, 2], [3, 4]])),
        ("dtft", sp.exp(-2 * sp.I * w) * sp.sin(5 * w / 2) / sp.sin(w / 2)),
        ("dtft", (1 - sp.exp(-5 * sp.I * sp.Symbol("omega"))) / (1 - sp.exp(-sp.I * w))),
        ("dtft", sp.Sum(sp.exp(-sp.I * w * n), (n, 0, 4)).doit()),
        ("dtft", lambda w: np.exp(-2j * w) * (1 + 2 * math.cos(w) + 2 * math.cos(2 * w))),
        ("causal", sp.Heaviside(n) / 2**n),
        ("causal", sp.Symbol("a") ** n * sp.Heaviside(n)),
        ("causal", sp.KroneckerDelta(n, 0) + 0.5**n * sp.Heaviside(n - 1)),
        ("causal", sp.Piecewise((0.5**n, n >= 0), (0, True))),
        ("causal", lambda n: 0.5**n if n >= 0 else 0),
        ("pulse", 1 - sp.Heaviside(t - 1)),
        ("surface", sp.log(sp.exp(t) ** n)),
        ("function", lambda x: [x[k] + (x[k - 1] if k else 0) for k in range(len(x))]),
        ("pair", lambda x: [min(x), list(x[::2])]),
        ("design", ELLIPTIC),
        ("design", signal.cheby2(6, 45, 1900, fs=8000, output="sos")),
        ("design", signal.butter(7, 1110, fs=8000, output="zpk")),
        ("design", signal.remez(21, [0, 1000, 2000, 4000], [1, 0], fs=8000).tolist()),
        ("fir", signal.firwin(41, 1500, fs=8000)),
        *(("analog", signal.cheby1(5, 1, 2000 * np.pi, analog=True, output=form)) for form in ("ba", "zpk", "sos")),
        ("analog", signal.lti(*signal.cheby1(5, 1, 2000 * np.pi, analog=True))),
        ("choice", " (B) "),
        ("symbols", "N"),
        ("roots", sp.roots((2 * sp.Symbol("z") - 1) ** 2 * (100 * sp.Symbol("z") ** 2 + 9))),
        ("step response", 0.333 - 0.5 * sp.exp(-t) + 0.167 * sp.exp(-3 * t)),
        ("step", sp.Lambda(n, sp.Heaviside(n))),
        ("words", np.array([23170, -16384, 2**40 + 1])),
        ("saturate", lambda a, shift: [min(int(a[0]) << shift.bit_length(), 2**15 - 1)]),
        ("parts", {"pole": 0.9, "gain": 2}),
        ("parts", (2, 0.9)),
    ],
)
def test_every_valid_route_passes(kind, answer):
    verdict = judge(KINDS[kind], answer)
    assert (verdict.status, verdict.credit) == (Status.RIGHT, 1)
    assert check_form(KINDS[kind]._form(), to_plain(answer), GIVEN).status is Status.UNCHECKED


def sums_in_place(x):
    x[1:] = x[1:] + x[:-1]
    return x


def right_but_spoils_its_input(x):
    y = moving_sum(x)
    x[0] = 0
    return y


def interrupted(x):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("kind", "answer", "status", "words"),
    [
        ("hertz", 50, "wrong", "Own mistake."),
        ("hertz", 7854, "wrong", "in rad/s; the question asks for Hz"),
        ("hertz", 1.25, "wrong", "in kHz"),
        ("hertz", 1270, "wrong", "outside the tolerance"),
        ("hertz", 0.0008, "wrong", "reciprocal"),
        ("hertz", 77, "wrong", "ten times too small"),
        ("hertz", "1250 Hz", "malformed", "Leave out quotes"),
        ("hertz", (1250, 0), "malformed", "a comma makes a tuple"),
        ("hertz", 1250 * t, "malformed", "Put in a value"),
        ("hertz", math.nan, "malformed", "NaN"),
        ("zero", 1e-3, "wrong", ""),
        ("decibels", -13.01, "wrong", "half what they should be"),
        ("decibels", 26.02, "wrong", "sign is the opposite"),
        ("decibels", 0.05, "wrong", "plain ratio"),
        ("count", 401, "wrong", "off by one"),
        ("complex", 3 - 4j, "wrong", "conjugate"),
        ("angle", -28.65, "wrong", "in degrees"),
        ("sequence", [0.125, 0.25, 0.5, 1], "wrong", "reverse order"),
        ("sequence", [0, 1, 0.5, 0.25], "wrong", "one sample out of place"),
        ("sequence", [4, 2, 1, 0.5], "wrong", "1/N is missing"),
        ("sequence", [1, 0.5, 0.3, 0.125], "wrong", "first wrong one is the 3rd"),
        ("sequence", [1, 0.5], "wrong", "stop too soon"),
        ("sequence", [1, ..., ..., ...], "malformed", "still blank"),
        ("sequence", [[1, 0.5], [0.25, 0.125]], "malformed", "shape (2, 2)"),
        ("roots", [0.5, 0.3j, 0.3j, -0.3j], "wrong", ""),
        ("dtft", sp.exp(2 * sp.I * w) * sp.sin(5 * w / 2) / sp.sin(w / 2), "wrong", "conjugate"),
        ("dtft", sp.sin(5 * w / 2) / sp.sin(w / 2), "wrong", "magnitude is right"),
        ("dtft", sp.exp(-sp.I * t), "malformed", "Write it in `omega`"),
        ("dtft", "exp(-I*omega)", "malformed", "Leave out the quotes"),
        ("causal", 0.5**n, "wrong", "A step is missing"),
        ("causal", 0.5 ** (n - 1) * sp.Heaviside(n - 1), "wrong", "one sample out of place"),
        ("causal", 2**n * sp.Heaviside(-n), "wrong", "reversed"),
        ("causal", 1 / n, "wrong", "no finite value at `n` = 0"),
        ("causal", sp.Heaviside(n) / 2**n + sp.DiracDelta(n), "malformed", "impulse"),
        ("pulse", 1 - sp.Heaviside(t - 1.05), "wrong", "part of the range"),
        ("surface", n + t, "wrong", ""),
        ("function", lambda x: np.convolve(x, [1, 1]), "wrong", "shape (9,), where (8,)"),
        ("function", lambda x: -moving_sum(x), "wrong", "sign is the opposite"),
        ("function", lambda x: moving_sum(np.random.default_rng(0).normal(size=8)), "wrong", "wrong values"),
        ("function", lambda x: moving_sum(x) + 0 * x[1], "partly right", "For one sample, your function raised"),
        ("function", sums_in_place, "partly right", "changes its input"),
        ("function", right_but_spoils_its_input, "malformed", "changes its input"),
        ("function", interrupted, "wrong", "interrupted"),
        ("function", moving_sum(np.ones(3)), "malformed", "the function itself"),
        ("function", lambda x: print(x), "not attempted", "`return` missing"),
        ("pair", lambda x: x.min(), "wrong", "where 2 values are needed"),
        ("design", signal.butter(4, 1000, fs=8000), "wrong", "-3.01 dB at 1000 Hz"),
        ("design", signal.cheby1(3, 1, 1000, fs=8000), "wrong", "dB at 2000 Hz, and 40 dB is needed"),
        ("design", (ELLIPTIC[0], ELLIPTIC[1] * [1, -1, -1, -1, -1]), "wrong", "opposite sign"),
        ("design", ELLIPTIC[::-1], "wrong", "swapped"),
        ("design", (3 * ELLIPTIC[0], ELLIPTIC[1]), "wrong", "overall gain"),
        ("design", signal.ellip(4, 1, 40, 1000 / 8000), "wrong", "half the frequency"),
        ("design", ([1], [1, -1.02]), "wrong", "radius 1.02"),
        ("design", ([], [0.5j], 1), "wrong", "not real"),
        ("design", signal.firwin(101, 1500, fs=8000), "partly right", "order is 100 and the limit is 30"),
        ("design", (1, [2], [3], 4), "malformed", "cannot be read as a filter"),
        ("fir", ELLIPTIC, "wrong", "has feedback"),
        ("analog", signal.cheby1(5, 1, 1000, analog=True), "wrong", "2π too low"),
        ("analog", signal.cheby1(5, 1, 1000, fs=8000), "wrong", "like a digital filter"),
        ("analog", signal.cheb1ord(6283, 18850, 1, 40, analog=True), "wrong", "an order and an edge"),
        ("growing", 2**n, "wrong", "except at `n` = 0 and"),
        ("step", sp.Function("u")(n), "malformed", "`Heaviside`"),
        ("words", [23170, -16384, 2**40], "wrong", "the 3rd"),
        ("saturate", lambda a, shift: np.clip(a << shift, -32768, 32767), "wrong", "wrong values"),
        ("symbols", "n", "wrong", "Lower case."),
        ("symbols", "u(t)", "wrong", "A step."),
        ("symbols", "|z|>1", "wrong", "A ring."),
        ("choice", "a", "wrong", "Because of a."),
        ("choice", "d", "malformed", '`"a"`, `"b"`, `"c"`'),
        ("choice", ["a", "b", "c"], "malformed", "Give one of"),
        ("parts", {"gain": 2, "poles": 0.9}, "malformed", "the key `poles`"),
    ],
)
def test_a_wrong_answer_is_told_why(kind, answer, status, words):
    verdict = judge(KINDS[kind], answer)
    assert verdict.status == status and words in verdict.message and verdict.credit < 1


def test_parts_earn_their_share_and_have_their_own_verdicts():
    verdict = judge(KINDS["parts"], {"gain": 2, "pole": ...})
    assert (verdict.status, verdict.credit) == (Status.PARTLY_RIGHT, 0.5)
    assert [part.status for part in verdict.parts.values()] == [Status.RIGHT, Status.NOT_ATTEMPTED]
    assert judge(KINDS["parts"], {"gain": "x", "pole": 5}).status is Status.WRONG


@pytest.mark.parametrize("kind", KINDS)
def test_blanks_are_not_attempted(kind):
    def stub(x):
        """To do."""

    for blank in (..., None, "", [..., ...], {"gain": ..., "pole": None}, stub, lambda x: ...):
        assert judge(KINDS[kind], blank).status is Status.NOT_ATTEMPTED


@pytest.mark.parametrize("kind", KINDS)
def test_no_odd_answer_gives_credit_a_traceback_or_markup(kind):
    for name, make in ODD_ANSWERS.items():
        verdict = judge(KINDS[kind], make())
        assert verdict.credit == 0, name
        assert check_form(KINDS[kind]._form(), to_plain(make()), GIVEN).credit == 0
        panel = verdict_panel({"title": "E", "points": 1}, verdict, marked=True)
        assert "<script" not in panel.html and "<b>" not in panel.html and "\x1b" not in panel.text
        panel.html.encode()


LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | st.complex_numbers() | st.text(max_size=3)
NESTED = st.recursive(
    LEAVES,
    lambda inner: st.lists(inner, max_size=6) | st.tuples(inner, inner) | st.tuples(inner, inner, inner),
    max_leaves=14,
)


@pytest.mark.parametrize("kind", ["hertz", "roots", "matrix", "causal", "function", "pair", "design", "analog"])
@given(answer=NESTED)
def test_random_structures_get_a_verdict(kind, answer):
    assert judge(KINDS[kind], answer).credit == 0
    assert judge(KINDS[kind], lambda *arguments: answer).credit == 0


@given(right=st.floats(1e-12, 1e12), error=st.floats(0.011, 100))
def test_three_digits_pass_and_one_percent_off_does_not(right, error):
    assert judge(Number(right), float(f"{right:.3g}")).credit == 1
    assert judge(Number(right), right * (1 + error)).credit == 0


def test_a_missed_design_is_drawn_on_the_mask():
    verdict = judge(KINDS["design"], signal.butter(4, 1000, fs=8000))
    assert "<img" in verdict_panel({"title": "E", "points": 1}, verdict, marked=True).html


def test_the_public_form_does_not_depend_on_the_answer():
    assert Choice("a", reasons={"b": "x"})._form() == Choice("b", reasons={"a": "y"})._form()
    assert Array([1, 2])._form() == Array([3, 4, 5], mistakes=[Mistake(1, "z")])._form()


def test_givens_read_as_attributes_or_as_a_mapping():
    numbers = Given({"fs": 8000})
    assert (numbers.fs, numbers["fs"], dict(numbers)) == (8000, 8000, {"fs": 8000})
    with pytest.raises(AttributeError, match="it gives fs"):
        _ = numbers.f


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"variable": "my answer"}, "must be a Python name"),
        ({"answer": 42}, "must be a kind"),
        ({"variants": []}, "1 to 1000 variants"),
        ({"variants": [{"f": 1}]}, "exactly the names in given"),
        ({"given": {"p": ""}, "variants": [{"p": 1j}]}, "cannot be stored"),
        ({"hints": "One hint."}, "list of strings"),
        ({"points": 0}, "above zero"),
    ],
)
def test_a_badly_written_exercise_is_refused(change, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Exercise("e", **{"title": "E", "variable": "v", "answer": Number(1), **change})
