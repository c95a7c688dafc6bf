"""More problems for lesson 9, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_one_clap",
        title="Why one clap is enough",
        points=4,
        answer=Written(
            r"Any input is a sum of delayed and scaled unit samples, $x[n] = \sum_k x[k]\,\delta[n-k]$. The hall "
            r"is time-invariant, so $\delta[n-k]$ gives the recorded response delayed, $h[n-k]$. It is linear, so "
            r"these responses are scaled and added just as the unit samples were, which gives $y[n] = \sum_k "
            r"x[k]\,h[n-k]$. The amplifier is time-invariant too, but it is not linear, so the scaling step fails:"
            r" $\delta[n]$ gives $\delta[n]$, but $3\,\delta[n]$ also gives $\delta[n]$, and not three times as "
            "much.",
            rubric={
                "Writes any input as a sum of delayed, scaled unit samples": 1,
                "Uses time invariance to find the response to a delayed unit sample": 1,
                "Uses linearity to scale and add the responses": 1,
                "Says that the amplifier fails linearity, and not time invariance, with a reason or an example": 1,
            },
        ),
        hints=[
            "How can you build the input 12, 8, 4 out of unit samples?",
            "What does each system do to a unit sample that comes later? And to one that is three times as large?",
        ],
    ),
]
