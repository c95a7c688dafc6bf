"""More problems for lab 4, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_this_shift",
        title="Why the shift is neither less nor more",
        points=3,
        answer=Written(
            "The filter's poles lie on the unit circle, so a tone at its frequency builds the state up all "
            "through the block, far beyond the size of the input. The worst input has the sign of each $h[n]$ "
            r"that it meets, and drives the state to $\sum\lvert h[n]\rvert \approx 2N/(\pi\sin\omega)$, so $2^s$ "
            "must be larger than that. A state that overflowed would ruin the measurement. But the rounding "
            "errors of the state stay the same number of steps while the signal shrinks, so each needless bit "
            "doubles the error in the result.",
            rubric={
                "Says that the poles on the circle let the state build up through the block": 1,
                "Takes the shift from the state's worst case, the sum of the sizes of the impulse response": 1,
                "Says that rounding errors do not shrink with the input, so each further bit doubles the result's "
                "error": 1,
            },
        ),
        hints=[
            "Where are the filter's poles, and what does a tone at their frequency do to the state?",
            "When you halve the input, what happens to the error of rounding a state to a whole step?",
        ],
    ),
]
