"""More problems for lab 6, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_lower_rate",
        title="Why a lower sample rate helps",
        points=3,
        answer=Written(
            "At 48 kHz, 100 Hz is a very small angle, so the poles lie close to $z = 1$. In the passband the "
            "terms of each denominator then nearly cancel, and leave only a few steps of a word. Rounding changes "
            "each coefficient by up to half a step, which is a large share of that remainder, and so of the "
            "gain. At 3 kHz the angles are 16 times as large, and the remainder about 256 times, so the same half "
            "step hardly matters.",
            rubric={
                "Says that at the high rate the poles lie close to $z = 1$": 1,
                "Says that the denominator is then only a few steps, so that rounding is a large relative change "
                "in the gain": 1,
                "Says that the lower rate widens the angles and enlarges the denominator, while the rounding "
                "stays the same": 1,
            },
        ),
        hints=[
            "At what angle is 100 Hz, for each of the two rates?",
            "Compare $1 + a_1 + a_2$ for such poles with the largest error of rounding a coefficient.",
        ],
    ),
]
