"""More problems for lesson 8, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_dither_helps",
        title="A tone smaller than a step",
        points=3,
        answer=Written(
            r"The tone never reaches the thresholds at $\pm\frac12$ step, so every sample is stored as 0. With "
            "dither the sum crosses them at random, and the higher the tone is at that moment, the likelier is a "
            "1 and the less likely a $-1$. The average of the output then equals the input, so the output is the "
            r"tone plus a noise. The cost is a steady hiss of power $\Delta^2/4$, three times the usual "
            r"$\Delta^2/12$.",
            rubric={
                "Says that without dither no sample reaches half a step, so all round to zero": 1,
                "Says that with dither the chance of each level depends on the input, so the average follows it": 1,
                "Names the cost: more noise, as a steady hiss": 1,
            },
        ),
        hints=[
            "How large must a sample be to be stored as anything but zero?",
            "Hold the input at 0.3 and round it many times, with fresh dither each time. What is the average?",
        ],
    ),
]
