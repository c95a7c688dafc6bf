"""The working of an analog design, written from its plan. `iir.design` shows the same steps among its own."""

import math

import numpy as np

from dsplab.analog._design import Plan
from dsplab.analog._prototypes import cheby2_edge, exact_order, excess
from dsplab.spec import Spec
from dsplab.symbolic._steps.filters import analog_filter, listed, measured, named, number, roots_line
from dsplab.symbolic._steps.working import Step, Working, step

_NAMES = {
    "butter": "Butterworth",
    "cheby1": "Chebyshev I",
    "cheby2": "Chebyshev II",
    "ellip": "elliptic",
    "bessel": "Bessel",
}
_SUBSTITUTIONS = {
    "lowpass": r"\frac{{s}}{{{width}}}",
    "highpass": r"\frac{{{width}}}{{s}}",
    "bandpass": r"\frac{{s^2 + {square}}}{{{width}\,s}}",
    "bandstop": r"\frac{{{width}\,s}}{{s^2 + {square}}}",
}
_ANGLES = r"\theta_k = \frac{(2k - 1)\pi}{2N}, \quad k = 1, \dots, N"


def design_working(plan: Plan) -> Working:
    spec = plan.spec
    text = "Write the edges in rad/s" + (r", by $\Omega = 2\pi f$." if spec.unit == "Hz" else ".")
    steps = [step(text, *edge_lines(spec, 1)), *design_steps(plan, 1), measured(spec, plan.filter)]
    return Working(steps, plan.filter)


def _edges(spec: Spec, scale: float) -> list[np.ndarray]:
    return [np.ravel(edges) * spec._radians_per_unit * scale for edges in (spec.passband, spec.stopband)]


def edge_lines(spec: Spec, scale: float) -> list[str]:
    passing, stopping = (
        named(rf"\Omega_{{{band}", edges, r"\ \text{rad/s}")
        for band, edges in zip("ps", _edges(spec, scale), strict=True)
    )
    return [listed(*passing, *stopping)] if len(passing) == 1 else [listed(*passing), listed(*stopping)]


def design_steps(plan: Plan, scale: float) -> list[Step]:
    """From the edges to H(s). The plan's frequencies are shown multiplied by `scale`."""
    return [_selectivity(plan, scale), _losses(plan.spec), _order(plan), _prototype(plan), _substitution(plan, scale)]


def _selectivity(plan: Plan, scale: float) -> Step:
    kind, ratio = plan.spec.kind, number(plan.ratio)
    center, width = number(plan.center * scale), number(plan.width * scale)
    text = "Map the edges to a low-pass prototype, whose passband ends at 1 and whose stopband starts at $r$."
    if kind == "lowpass":
        return step(text, rf"r = \frac{{\Omega_s}}{{\Omega_p}} = {ratio}")
    if kind == "highpass":
        return step(text, rf"r = \frac{{\Omega_p}}{{\Omega_s}} = {ratio}")
    if kind == "bandpass":
        return step(
            f"{text} The tighter stopband edge decides.",
            listed(
                rf"\Omega_0 = \sqrt{{\Omega_{{p1}} \Omega_{{p2}}}} = {center}",
                rf"B = \Omega_{{p2}} - \Omega_{{p1}} = {width}",
            ),
            rf"r = \min_i \frac{{|\Omega_{{si}}^2 - \Omega_0^2|}}{{B\,\Omega_{{si}}}} = {ratio}",
        )
    return step(
        f"{text} Centering on the stopband gives the largest $r$, and the tighter passband edge sets the width. "
        "A solution that centers on the passband edges is also right, but may need a higher order.",
        listed(
            rf"\Omega_0 = \sqrt{{\Omega_{{s1}} \Omega_{{s2}}}} = {center}",
            rf"B = \min_i \frac{{|\Omega_{{pi}}^2 - \Omega_0^2|}}{{\Omega_{{pi}}}} = {width}",
        ),
        rf"r = \frac{{B}}{{\Omega_{{s2}} - \Omega_{{s1}}}} = {ratio}",
    )


def _losses(spec: Spec) -> Step:
    passing = excess(spec.ripple_db)
    discrimination = number(excess(spec.attenuation_db) / passing)
    return step(
        "Turn the two losses from decibels into ratios.",
        listed(
            rf"\varepsilon^2 = 10^{{{number(spec.ripple_db)}/10}} - 1 = {number(passing)}",
            rf"D = \frac{{10^{{{number(spec.attenuation_db)}/10}} - 1}}{{\varepsilon^2}} = {discrimination}",
        ),
    )


def _order(plan: Plan) -> Step:
    spec, name = plan.spec, _NAMES[plan.family]
    doubled = f" The band transformation doubles it, to {2 * plan.order}." if plan.center else ""
    if plan.family == "bessel":
        return step(
            "A Bessel filter's order has no formula. Try each in turn, scaled to the allowed loss at 1, until the "
            f"loss at $r$ is enough.{doubled}",
            f"N = {plan.order}",
        )
    text = f"Find the order of the {name} prototype, and round it up.{doubled}"
    ratio, discrimination = number(plan.ratio), excess(spec.attenuation_db) / excess(spec.ripple_db)
    if plan.family == "butter":
        formula = rf"\frac{{\log D}}{{2 \log r}} = \frac{{\log({number(discrimination)})}}{{2 \log({ratio})}}"
    elif plan.family == "ellip":
        text += " $K$ is the complete elliptic integral, and $K'(k) = K(\\sqrt{1 - k^2})$."
        formula = r"\frac{K(1/r)\,K'(1/\sqrt{D})}{K'(1/r)\,K(1/\sqrt{D})}"
    else:
        root = number(math.sqrt(discrimination))
        formula = r"\frac{\cosh^{-1} \sqrt{D}}{\cosh^{-1} r}"
        formula += rf" = \frac{{\cosh^{{-1}}({root})}}{{\cosh^{{-1}}({ratio})}}"
    exact = exact_order(plan.family, plan.ratio, spec.ripple_db, spec.attenuation_db)
    return step(text, rf"N \ge {formula} = {number(exact)} \quad\Rightarrow\quad N = {plan.order}")


def _prototype(plan: Plan) -> Step:
    spec, order = plan.spec, plan.order
    ripple = math.sqrt(excess(spec.ripple_db))
    ellipse = r"-\sinh a \sin\theta_k + j \cosh a \cos\theta_k"
    if plan.family == "butter":
        text = "Its poles lie on a circle, whose radius is its 3 dB frequency."
        radius = number(ripple ** (-1 / order))
        lines = [
            rf"\varepsilon^{{-1/N}} = {radius}",
            listed(rf"p_k = {radius}\,(-\sin\theta_k + j\cos\theta_k)", _ANGLES),
        ]
    elif plan.family == "cheby1":
        text = "Its poles lie on an ellipse. Its gain at 0 is " + (
            "1." if order % 2 else r"$1/\sqrt{1 + \varepsilon^2}$."
        )
        spread = (
            rf"a = \frac{{1}}{{N}} \sinh^{{-1}} \frac{{1}}{{\varepsilon}} = {number(math.asinh(1 / ripple) / order)}"
        )
        lines = [spread, listed(f"p_k = {ellipse}", _ANGLES)]
    elif plan.family == "cheby2":
        text = "With the order rounded up, the stopband starts early, at $r'$. The zeros are at $j r'/\\cos\\theta_k$."
        edge = number(cheby2_edge(order, spec.ripple_db, spec.attenuation_db))
        spread = number(math.asinh(math.sqrt(excess(spec.attenuation_db))) / order)
        lines = [
            listed(
                rf"r' = \cosh\frac{{\cosh^{{-1}} \sqrt{{D}}}}{{N}} = {edge}",
                rf"a = \frac{{1}}{{N}} \sinh^{{-1}}(\varepsilon \sqrt{{D}}) = {spread}",
            ),
            listed(rf"p_k = \frac{{r'}}{{{ellipse}}}", _ANGLES),
        ]
    elif plan.family == "ellip":
        text, lines = "Its roots come from Jacobi's elliptic functions: by hand, from a table.", []
    else:
        text, lines = "Its poles are the roots of the Bessel polynomial of that order, scaled.", []
    zeros, poles, _ = plan.prototype
    lines += [roots_line("zeros", zeros)] if np.size(zeros) else []
    return step(
        f"Write the prototype, which loses exactly {float(spec.ripple_db):g} dB at 1. {text}",
        *lines,
        roots_line("poles", poles),
        analog_filter("H_p(p)", plan.prototype, "p"),
    )


def _substitution(plan: Plan, scale: float) -> Step:
    kind, form = plan.spec.kind, _SUBSTITUTIONS[plan.spec.kind]
    in_symbols = form.format(width="B" if plan.center else r"\Omega_p", square=r"\Omega_0^2")
    in_numbers = form.format(width=number(plan.width * scale), square=number((plan.center * scale) ** 2))
    lines = [f"p = {in_symbols} = {in_numbers}", analog_filter("H(s)", plan.filter, "s", scale)]
    text = f"Substitute for $p$, to make the {kind[:-4]}-{kind[-4:]} filter."
    if plan.family == "butter" and not plan.center:
        text += rf" Its 3 dB cutoff is $\Omega_c = {number(abs(plan.filter[1][0]) * scale)}$ rad/s."
    return step(text, *lines)
