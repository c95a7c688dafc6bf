"""More problems for lab 3, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_offset",
        title="Why a filter that blocks 0 Hz has an offset",
        points=3,
        answer=Written(
            r"Truncation always moves the sum down, so its errors have a mean of $-\frac12$ step. They are added "
            "after the numerator, so they never meet its zero, and reach the output through $1/A(z)$ alone. A "
            "mean is a signal at 0 Hz, where that path has the gain $1/A(1)$. Poles close to $z = 1$ make $A(1)$ "
            "very small, so the half step is amplified many times.",
            rubric={
                "Says that truncation errors have a mean of minus half a step": 1,
                "Says that they enter after the zeros, and pass only through the feedback": 1,
                "Says that the feedback's gain at 0 Hz, $1/A(1)$, is large for poles near $z = 1$": 1,
            },
        ),
        hints=[
            "Between which two values does a truncation error lie?",
            "At which adder does the error enter? Find the gain from there to the output at $z = 1$.",
        ],
    ),
]
