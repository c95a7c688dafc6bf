"""More problems for lesson 1, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_one_tap",
        title="Why one tap is enough",
        points=3,
        answer=Written(
            r"Any input can be cut into thin slices, and the slice at the time $\tau$ acts as an impulse of area "
            r"$x(\tau)\,d\tau$. By time invariance, a unit impulse at $\tau$ gives the recorded response, only "
            r"later: $h(t - \tau)$. By linearity, each slice's response is scaled by its area, and the responses "
            r"of all the slices add. The sum is the convolution $y(t) = \int x(\tau)\,h(t - \tau)\,d\tau$, which "
            "needs nothing but $x$ and $h$.",
            rubric={
                "Describes the input as a sum of scaled, delayed impulses": 1,
                "Uses time invariance to say that a later impulse gives the same response, later": 1,
                "Uses linearity to scale the responses and add them, which is the convolution": 1,
            },
        ),
        hints=[
            "How can any signal be built out of impulses?",
            "What do you know about the response to one late impulse? And to two impulses at once?",
        ],
    ),
]
