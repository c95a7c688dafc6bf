"""More problems for lesson 4, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_same_pitch",
        title="Why the charge does not change the pitch",
        points=3,
        answer=Written(
            "When the circuit is transformed, the initial voltage and current become sources, so they appear only"
            " in the numerator of $V(s)$. The denominator, $s^2 + (R/L)s + 1/(LC)$, holds only the parts, so the "
            "poles do not move. Each pole is a mode: its imaginary part is the frequency, and its real part sets "
            "the time constant. The numerator only sets the residues, so what can change is the size and the "
            "phase of the ring.",
            rubric={
                "Says that the initial conditions enter only the numerator, while the parts alone set the poles": 1,
                "Links the poles' imaginary part to the pitch, and their real part to the decay": 1,
                "Says that the residues, and so the size and phase of the ring, can change": 1,
            },
        ),
        hints=[
            "Where do the initial values appear in the transform of the voltage?",
            "Which of the numerator and the denominator decides the modes, and which their weights?",
        ],
    ),
]
