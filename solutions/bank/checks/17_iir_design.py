"""More problems for lesson 17, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_prewarp",
        title="Why the edge moves and the ripple does not",
        points=4,
        answer=Written(
            "The bilinear transform maps the whole analog frequency axis once around the unit circle, so each digital"
            " frequency gets the response of exactly one analog frequency, and nothing aliases. The gains are only "
            "moved to new frequencies, so the heights of the ripples do not change. To fit an endless axis on the "
            r"circle, the frequencies are squeezed by $\omega = 2\arctan(\Omega T/2)$, and the edge lands too low, at "
            r"about 2.2 kHz. The cure is to prewarp: design the analog filter with its edge at $(f_s/\pi)\tan(\pi "
            r"\cdot 3/8)$, about 6.1 kHz, which then lands on 3 kHz.",
            rubric={
                "Says that the analog axis goes around the circle once, one to one, so nothing aliases": 1,
                "Says that each gain is only moved to another frequency, so ripple and attenuation are kept": 1,
                "Says that the axis is squeezed by the arctangent, so the edge lands below 3 kHz": 1,
                "Says to prewarp: design the analog filter for a higher edge, given by the tangent": 1,
            },
        ),
        hints=[
            "How many analog frequencies land on one digital frequency?",
            r"Put $z = e^{j\omega}$ in the transform. Which analog frequency is that?",
        ],
    ),
]
