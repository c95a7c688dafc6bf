"""More problems for lesson 6, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_ripple_helps",
        title="Why ripple saves poles",
        points=3,
        answer=Written(
            r"Both have $\lvert H\rvert^2 = 1/(1 + \varepsilon^2F^2)$, where the mask lets the polynomial $F$ lie "
            r"anywhere between $\pm 1$ in the passband. Butterworth's $\omega^n$ stays near zero for most of that "
            "band, and so leaves the tolerance unused. Chebyshev's $T_n$ swings between the limits, and in return"
            " climbs much faster beyond the edge, so it reaches the stopband's loss with a lower order. The price"
            " is poles nearer the axis, of higher $Q$, so that at the same order the filter rings for longer and "
            "its delay is less even.",
            rubric={
                "Says that Butterworth leaves most of the passband tolerance unused, while "
                "Chebyshev uses it throughout": 1,
                "Says that the swinging polynomial grows faster beyond the edge, so a lower order reaches the loss": 1,
                "Names a price: poles of higher $Q$, longer ringing, or a less even delay": 1,
            },
        ),
        hints=[
            "Sketch the fifth power and the fifth Chebyshev polynomial, from 0 to a little past 1.",
            "Where do the poles go as the ripple grows, and what does such a pole do in time?",
        ],
    ),
]
