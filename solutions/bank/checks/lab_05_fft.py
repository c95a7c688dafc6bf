"""More problems for lab 5, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_half_a_bit",
        title="Why each stage costs 3 dB",
        points=3,
        answer=Written(
            "A butterfly can double a number's modulus, so halving at every stage is needed to keep a tone from "
            "overflowing. But the powers of unrelated numbers only add, and halving divides a power by 4, so the "
            "signal's mean square is halved by each stage. Old rounding errors are halved in the same way, but "
            r"every stage adds new ones, so the error levels off near $\frac13$ of a squared step. Doubling the "
            "length adds one stage, which halves the signal's power and leaves the error's as it was: 3 dB.",
            rubric={
                "Says that a butterfly can double a value, so that halving guards against overflow": 1,
                "Says that each stage halves the mean square of the signal": 1,
                "Says that the error stays about level, since old errors shrink while new ones are added": 1,
            },
        ),
        hints=[
            "What is the most that a butterfly can do to a modulus? What does it do to the power of noise?",
            "Follow the signal's power and the error's through one stage. Which of them is topped up?",
        ],
    ),
]
