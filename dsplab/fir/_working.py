"""The working of an FIR design, written from the numbers that it used."""

import math

import numpy as np
from scipy import signal

from dsplab._core.types import Array
from dsplab.fir._design import Target
from dsplab.fir._windows import WINDOWS
from dsplab.symbolic._steps.filters import listed, measured, named, number
from dsplab.symbolic._steps.working import Step, Working, step

_MOST_ROWS = 16
_IDEAL = {
    "lowpass": (r"\frac{\sin \omega_c m}{\pi m}", r"\omega_c/\pi"),
    "highpass": (r"-\frac{\sin \omega_c m}{\pi m}", r"1 - \omega_c/\pi"),
    "bandpass": (r"\frac{\sin \omega_{c2} m - \sin \omega_{c1} m}{\pi m}", r"(\omega_{c2} - \omega_{c1})/\pi"),
    "bandstop": (r"\frac{\sin \omega_{c1} m - \sin \omega_{c2} m}{\pi m}", r"1 - (\omega_{c2} - \omega_{c1})/\pi"),
}


def design_working(target: Target, method: str, taps: Array) -> Working:
    steps = [_edges(target), _deviations(target, method), _estimate(target, method), _length(target, method, len(taps))]
    if method == "equiripple":
        steps += [_exchange(target), _table("The taps are symmetric", {"h[n]": taps})]
    else:
        ideal, window = target.ideal(len(taps)), target.window(method, len(taps))
        steps += [
            _ideal(target, len(taps)),
            _window(target, method, len(taps)),
            _table("Multiply the two. The taps are symmetric", {"h_d[n]": ideal, "w[n]": window, "h[n]": taps}),
        ]
    return Working([*steps, measured(target.spec, taps)], taps)


def _edges(target: Target) -> Step:
    spec = target.spec
    passing, stopping = (
        named(rf"\omega_{{{band}", 2 * np.ravel(edges) / target.fs, r"\pi")
        for band, edges in (("p", spec.passband), ("s", spec.stopband))
    )
    return step(
        r"Write the edges in rad/sample, by $\omega = 2\pi f/f_s$. The narrowest transition band sets the length.",
        listed(*passing, *stopping, rf"\Delta\omega = {number(2 * target.width)}\pi"),
    )


def _deviations(target: Target, method: str) -> Step:
    ratio = f"10^{{{number(target.spec.ripple_db)}/20}}"
    passing, stopping = (number(target.deviations[target.gains == gain][0]) for gain in (1, 0))
    line = listed(
        rf"\delta_p = \frac{{{ratio} - 1}}{{{ratio} + 1}} = {passing}",
        rf"\delta_s = 10^{{-{number(target.spec.attenuation_db)}/20}} = {stopping}",
    )
    text = "Turn the decibels into deviations from 1 and from 0."
    if method == "equiripple":
        return step(text, line)
    return step(
        f"{text} A window makes about the same ripple in both bands, so the smaller decides.",
        line,
        rf"A = -20 \log_{{10}} \min(\delta_p, \delta_s) = {number(target.attenuation)}\ \text{{dB}}",
    )


def _estimate(target: Target, method: str) -> Step:
    if method == "kaiser":
        text, formula = "Estimate the length by Kaiser's formula.", r"\frac{A - 8}{2.285\,\Delta\omega}"
    elif method == "equiripple":
        text = "Estimate the length by Kaiser's formula for equiripple filters."
        formula = r"\frac{-10 \log_{10}(\delta_p \delta_s) - 13}{14.6\,\Delta\omega/2\pi}"
    else:
        window = WINDOWS[method]
        verdict = "short of $A$, so the estimate will be too low" if target.is_beyond(method) else "enough"
        text = (
            f"The {window.title} window gives about {window.attenuation_db} dB, which is {verdict}. "
            "Estimate the length from its transition width, for which books' tables differ."
        )
        formula = rf"\frac{{{window.transition}\pi}}{{\Delta\omega}}"
    return step(text, rf"N \approx 1 + {formula} = {number(target.estimate(method), 4)}")


def _length(target: Target, method: str, numtaps: int) -> Step:
    odd = " The length must be odd, since an even one has a zero at $f_s/2$." if target.gains[-1] else ""
    guess = math.ceil(target.estimate(method) - 1e-9)
    guess += 1 if target.gains[-1] and guess % 2 == 0 else 0
    outcome = "confirms it" if guess == numtaps else f"shows that {numtaps} are the fewest that meet the specification"
    return step(
        f"Round up.{odd} On paper that gives {guess} taps. Measuring each design {outcome}.",
        listed(f"N = {numtaps}", rf"\tau = \frac{{N - 1}}{{2}} = {number((numtaps - 1) / 2)}"),
    )


def _exchange(target: Target) -> Step:
    passing, stopping = (target.deviations.max() / target.deviations[target.gains == gain][0] for gain in (1, 0))
    widened = " If the gain soars in the wider transition band, that band is narrowed." if len(target.gaps) > 1 else ""
    return step(
        "Weight each band in inverse proportion to its deviation. The Remez exchange then makes the largest weighted "
        f"error as small as it can be.{widened}",
        listed(f"W_p = {number(passing)}", f"W_s = {number(stopping)}"),
    )


def _ideal(target: Target, numtaps: int) -> Step:
    formula, center = _IDEAL[target.spec.kind]
    lines = [rf"h_d[n] = {formula}, \qquad m = n - \tau"]
    if numtaps % 2:
        lines[0] += rf", \qquad h_d[\tau] = {center} = {number(target.ideal(numtaps)[numtaps // 2])}"
    return step(
        r"Put each cutoff in the middle of its transition band, and delay the ideal response by $\tau$.",
        listed(*named(r"\omega_{c", 2 * target.gaps.mean(axis=1), r"\pi")),
        *lines,
    )


def _window(target: Target, method: str, numtaps: int) -> Step:
    span = r", \qquad 0 \le n \le N - 1"
    if method != "kaiser":
        return step("Write the window.", f"w[n] = {WINDOWS[method].formula}{span}")
    by_formula, used = signal.kaiser_beta(target.attenuation), target.beta(numtaps)
    if target.attenuation > 50:
        rule = r"0.1102\,(A - 8.7) = "
    else:
        rule = r"0.5842\,(A - 21)^{0.4} + 0.07886\,(A - 21) = " if target.attenuation > 21 else ""
    text = r"Find the window's shape $\beta$ from $A$."
    if used != by_formula:
        text += rf" At this length that value just misses, so it is tuned to $\beta = {number(used)}$."
    return step(
        text,
        rf"\beta = {rule}{number(by_formula)}",
        rf"w[n] = \frac{{I_0\left(\beta \sqrt{{1 - (m/\tau)^2}}\right)}}{{I_0(\beta)}}{span}",
    )


def _table(text: str, columns: dict[str, Array]) -> Step:
    """The first half, or of a long filter its two ends."""
    count = len(columns["h[n]"])
    half = (count + 1) // 2
    rows = [
        " & ".join([str(n), *(number(column[n] if abs(column[n]) > 1e-15 else 0) for column in columns.values())])
        for n in range(half)
    ]
    if half > _MOST_ROWS:
        rows = [*rows[:4], r"\vdots" + " &" * len(columns), *rows[-8:]]
    head = rf"\begin{{array}}{{r|{'r' * len(columns)}}} n & {' & '.join(columns)} \\ \hline "
    return step(f"{text}: $h[n] = h[{count - 1} - n]$.", head + r" \\ ".join(rows) + r" \end{array}")
