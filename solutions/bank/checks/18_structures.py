"""More problems for lesson 18, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_insides_differ",
        title="The same filter, and only one overflows",
        points=4,
        answer=Written(
            "Both forms are the zeros $B(z)$ and the poles $1/A(z)$ in a row, and the order of two LTI filters does "
            "not change their product. Form I stores only past inputs and outputs, which here stay near 0.5. Form II "
            "puts the poles first, and stores their output $w$. A narrow low-pass has its poles near $z = 1$, so "
            "their gain at 0 Hz, $1/A(1)$, is very large, and $w$ is that many times the input. The small numerator "
            "brings the signal back down only after it has been stored.",
            rubric={
                "Says that the forms are the same two LTI filters in opposite orders, so $H(z)$ is the same": 1,
                "Says that form I stores only inputs and outputs": 1,
                "Says that form II stores a signal that has passed the poles but not yet the numerator": 1,
                "Says that poles near $z = 1$ have a large gain at 0 Hz": 1,
            },
        ),
        hints=[
            "Which signals do the delays of each form hold?",
            "What is the transfer function from the input to $w$, and how large is it at $z = 1$?",
        ],
    ),
]
