"""More problems for lesson 5, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_flat_gain_distorts",
        title="Why a flat gain is not enough",
        points=3,
        answer=Written(
            "A pulse is a sum of many tones, and its shape depends on their phases as well as on their sizes. A "
            r"gain of 1 keeps the sizes, but says nothing about the phase $\theta(\omega)$. If the phase is "
            r"curved, the group delay $-d\theta/d\omega$ differs from one frequency to another, so the parts of "
            "the pulse arrive at different times. To keep the shape, every tone must be equally late, which needs"
            r" a phase that is a straight line through the origin: $\theta = -\omega t_d$.",
            rubric={
                "Says that a pulse's shape depends on the phases of its tones, which the gain does not fix": 1,
                "Says that a curved phase delays different frequencies by different times": 1,
                "Asks for one delay at all frequencies: a phase that is a straight line through the origin": 1,
            },
        ),
        hints=[
            "A frequency response has two parts. Which one has the question left out?",
            "How late does each frequency come out? When are they all equally late?",
        ],
    ),
]
