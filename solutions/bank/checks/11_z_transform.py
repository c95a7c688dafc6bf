"""More problems for lesson 11, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_the_region_matters",
        title="Why the formula is not enough",
        points=4,
        answer=Written(
            "The formula does not fix the sequence until a region of convergence is chosen, and the pole at 2 "
            r"allows two. For $\lvert z\rvert > 2$ the impulse response is $2^n u[n]$, which grows, so that system"
            r" is causal but unstable. For $\lvert z\rvert < 2$ it is $-2^n u[-n-1]$, which dies away into the "
            r"past. That region holds the unit circle, so $\sum \lvert h[n]\rvert$ is finite and the system is "
            "stable. It gives up causality, since it responds before $n = 0$.",
            rubric={
                "Says that the formula has two regions of convergence, outside and inside the pole": 1,
                "Gives $2^n u[n]$ for the outer region, and says that it is unstable": 1,
                "Gives $-2^n u[-n-1]$ for the inner region, with a reason why it is stable": 1,
                "Says that the stable system is not causal": 1,
            },
        ),
        hints=[
            "What must be given with a formula before you can invert it?",
            "Invert it for each region. Which one holds the unit circle, and where are that sequence's samples?",
        ],
    ),
]
