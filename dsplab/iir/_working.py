"""The working of the IIR designs, written from the numbers that they used."""

import numpy as np

from dsplab._core.filter_forms import parse_filter
from dsplab._core.filters import Filter
from dsplab._core.types import Array, Ba, Sos, Zpk
from dsplab.analog._design import Plan
from dsplab.analog._working import design_steps, edge_lines
from dsplab.spec import Spec
from dsplab.symbolic._steps.filters import (
    analog_filter,
    digital_filter,
    digits_for,
    listed,
    measured,
    named,
    number,
    ratio,
    roots_line,
)
from dsplab.symbolic._steps.working import Step, Working, step

DIFFERENCE = r"\frac{1 - z^{-1}}{1 + z^{-1}}"
_LONGEST_BY_HAND = 4  # the order up to which polynomials are multiplied out
_SUM, _GAP = r"\omega_2 + \omega_1", r"\omega_2 - \omega_1"
_ALPHAS = {
    "lowpass": r"\frac{\sin\frac{\theta - \omega}{2}}{\sin\frac{\theta + \omega}{2}}",
    "highpass": r"-\frac{\cos\frac{\theta + \omega}{2}}{\cos\frac{\theta - \omega}{2}}",
    **dict.fromkeys(["bandpass", "bandstop"], rf"\frac{{\cos\frac{{{_SUM}}}{{2}}}}{{\cos\frac{{{_GAP}}}{{2}}}}"),
}
_KS = {
    "bandpass": rf"\cot\frac{{{_GAP}}}{{2}} \tan\frac{{\theta}}{{2}}",
    "bandstop": rf"\tan\frac{{{_GAP}}}{{2}} \tan\frac{{\theta}}{{2}}",
}
_ALLPASSES = {
    "lowpass": r"\frac{z^{-1} - \alpha}{1 - \alpha z^{-1}}",
    "highpass": r"-\frac{z^{-1} + \alpha}{1 + \alpha z^{-1}}",
    "bandpass": r"-\frac{z^{-2} - \frac{2\alpha k}{k + 1} z^{-1} + \frac{k - 1}{k + 1}}"
    r"{\frac{k - 1}{k + 1} z^{-2} - \frac{2\alpha k}{k + 1} z^{-1} + 1}",
    "bandstop": r"\frac{z^{-2} - \frac{2\alpha}{1 + k} z^{-1} + \frac{1 - k}{1 + k}}"
    r"{\frac{1 - k}{1 + k} z^{-2} - \frac{2\alpha}{1 + k} z^{-1} + 1}",
}


def _roots(zpk: Zpk) -> list[str]:
    digits = digits_for(zpk[1])
    return [roots_line("zeros", zpk[0], digits), roots_line("poles", zpk[1], digits)]


def _result(answer: Sos | Ba | Zpk, text: str = "Collect the factors.") -> Step:
    return step(text, *digital_filter("H(z)", parse_filter(answer)))


def _mapped_roots(digital: Zpk, constant: float) -> Step:
    c = number(constant)
    return step(
        rf"So a root at $s$ moves to $z = ({c} + s)/({c} - s)$, and each zero at infinity to $z = -1$.",
        *_roots(digital),
    )


def design_working(spec: Spec, fs: float, plan: Plan, unit: float, digital: Zpk, answer: Sos | Ba | Zpk) -> Working:
    """The plan's frequencies are tan(ω/2) over `unit`."""
    passing, stopping = (
        named(rf"\omega_{{{band}", 2 * np.ravel(edges) / fs, r"\pi")
        for band, edges in (("p", spec.passband), ("s", spec.stopband))
    )
    steps = [
        step(r"Write the edges in rad/sample, by $\omega = 2\pi f/f_s$.", listed(*passing, *stopping)),
        step(
            rf"Prewarp them, by $\Omega = \frac{{2}}{{T}} \tan\frac{{\omega}}{{2}}$ with $2/T = {number(2 * fs)}$. "
            "Any other $T$ gives the same $H(z)$, if the substitution below uses it too.",
            *edge_lines(plan.spec, 2 * fs * unit),
        ),
        *design_steps(plan, 2 * fs * unit),
        step("Apply the bilinear transform.", rf"s = \frac{{2}}{{T}}\,{DIFFERENCE} = {number(2 * fs)}\,{DIFFERENCE}"),
        _mapped_roots(digital, 2 * fs),
        _result(answer),
        measured(spec, answer),
    ]
    return Working(steps, answer)


def bilinear_working(
    analog: Zpk, fs: float, w: float, constant: float, digital: Zpk, answer: Sos | Ba | Zpk
) -> Working:
    """`w` is the prewarping frequency in rad/sample, or 0, and s = `constant` (z - 1)/(z + 1)."""
    steps = [step("Start from the analog filter, in real factors.", analog_filter("H(s)", analog))]
    if w:
        text = rf"Prewarp: choose the constant $c$ so that $\Omega_0 = {number(w * fs)}$ rad/s keeps its place."
        formula = rf"\frac{{\Omega_0}}{{\tan(\Omega_0 T/2)}} = \frac{{{number(w * fs)}}}{{\tan({number(w / 2)})}}"
    else:
        text, formula = (
            "Without prewarping, the constant $c$ comes from the sample period alone.",
            r"\frac{2}{T} = 2 f_s",
        )
    steps.append(step(text, f"c = {formula} = {number(constant)}"))
    steps.append(step("Substitute.", rf"s = c\,{DIFFERENCE} = {number(constant)}\,{DIFFERENCE}"))
    order = len(analog[1])
    if not 0 < order <= _LONGEST_BY_HAND:
        return Working([*steps, _mapped_roots(digital, constant), _result(answer)], answer)
    lead, (b, a) = np.prod(constant - analog[1]).real, parse_filter(digital).ba()
    steps += [
        step(clearing(order), f"H(z) = {ratio(lead * b, lead * a, 'z', digits_for(digital[1]))}"),
        _result(answer, f"Divide above and below by ${number(lead)}$, so that the denominator starts with 1."),
    ]
    return Working(steps, answer)


def clearing(order: int) -> str:
    power = "" if order == 1 else f"^{{{order}}}"
    return f"Multiply above and below by $(1 + z^{{-1}}){power}$, and collect the powers of $z^{{-1}}$."


def band_working(
    lowpass: Filter,
    kind: str,
    edges: tuple[float, Array],
    constants: tuple[float, float],
    allpass: Ba,
    digital: Zpk,
    answer: Sos | Ba | Zpk,
) -> Working:
    """`edges` are the old one and the new ones, `constants` are α and k, and `allpass` replaces 1/z."""
    (old, new), (alpha, k) = edges, constants
    formulas = [rf"\alpha = {_ALPHAS[kind]} = {number(alpha if abs(alpha) > 1e-14 else 0)}"]
    if kind in _KS:
        formulas.append(f"k = {_KS[kind]} = {number(k)}")
    steps = [
        step("Start from the low-pass filter.", *digital_filter("H_{lp}(z)", lowpass)),
        step(
            r"Write its edge $\theta$, and where that is to go, in rad/sample, by $\omega = 2\pi f/f_s$.",
            listed(rf"\theta = {number(old / np.pi)}\pi", *named(r"\omega_{", new / np.pi, r"\pi")),
        ),
        step(f"Find the all-pass that turns a low-pass into a {kind[:-4]}-{kind[-4:]}.", listed(*formulas)),
        step("Put it in the place of every $z^{-1}$.", rf"z^{{-1}} \to {_ALLPASSES[kind]} = {ratio(*allpass, 'z')}"),
        step("Each old root $z_0$ moves to where the all-pass equals $1/z_0$.", *_roots(digital)),
        _result(answer),
    ]
    return Working(steps, answer)
