"""More problems for lesson 10, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_no_new_tones",
        title="Why a filter makes no new tones",
        points=3,
        answer=Written(
            "A stable LTI system convolves, so its output is a weighted sum of delayed copies of its input. "
            r"Delaying the tone $e^{j\omega n}$ by $k$ samples only multiplies it by the number $e^{-j\omega k}$. "
            r"The sum of the copies is therefore the same tone times one number, $H(e^{j\omega}) = \sum_k "
            r"h[k]\,e^{-j\omega k}$, which does not depend on $n$. A real tone is two such exponentials, so only "
            "its amplitude and its phase can change. The tone at 1500 Hz was not in the input, so the box must be"
            " nonlinear or time-varying.",
            rubric={
                "Says that an LTI system's output is a weighted sum of delayed copies of the input": 1,
                "Shows that delaying a complex tone only multiplies it by a constant, so that the output is the "
                "tone times one number": 1,
                "Concludes that only amplitude and phase can change, so that 1500 Hz cannot appear": 1,
            },
        ),
        hints=[
            r"Put $x[n] = e^{j\omega n}$ into $\sum_k h[k]\,x[n-k]$.",
            "Which factor can you take out of the sum? Does what is left depend on $n$?",
        ],
    ),
]
