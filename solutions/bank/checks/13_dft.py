"""More problems for lesson 13, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_two_references",
        title="Why one reference is not enough",
        points=3,
        answer=Written(
            r"For the tone $A\cos(2\pi kn/N + \varphi)$ the sum is $C = \frac{NA}{2}\cos\varphi$, so it depends on "
            r"the phase. At $\varphi = \pm 90°$ the tone is a sine, whose products with the cosine cancel, and "
            "the sum is 0. The DFT also compares the record with a sine, which gives $S = "
            r"-\frac{NA}{2}\sin\varphi$, and stores both sums as $X[k] = C - jS$. That is "
            r"$\frac{NA}{2}e^{j\varphi}$, so the amplitude is $2\lvert X[k]\rvert/N$ at any phase, and the phase "
            "is the angle of $X[k]$.",
            rubric={
                "Says that the cosine sum depends on the phase, and is zero for a tone shifted by 90°": 1,
                "Says that the DFT also compares with a sine, and keeps the two sums as one complex number": 1,
                "Gets the amplitude from the bin's magnitude, and the phase from its angle": 1,
            },
        ),
        hints=[
            "What does the sum give if the tone is a sine?",
            "Write the DFT's exponential with Euler's formula. What are the real and imaginary parts of the bin?",
        ],
    ),
]
