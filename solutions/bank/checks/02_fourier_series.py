"""More problems for lesson 2, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_one_harmonic",
        title="Why the integral finds one harmonic",
        points=3,
        answer=Written(
            "The signal is a sum, so the integral is a sum too, with one term for the mean and one for each sine "
            r"and cosine. The mean times $\cos 3\omega_0 t$, and any other harmonic sine or cosine times it, is "
            "made of sinusoids with whole cycles in a period. Those have no area: the harmonics are orthogonal. "
            r"Only $a_3\cos^2 3\omega_0 t$ is left, and since a squared cosine averages to $\frac12$, its area is "
            "$a_3T/2$. Multiplying by $2/T$ therefore gives $a_3$.",
            rubric={
                "Splits the integral into one term for each part of the series": 1,
                "Says that every other product has no area, because it makes whole cycles in a period": 1,
                "Finds that the remaining term is $a_3T/2$, which the factor $2/T$ turns into $a_3$": 1,
            },
        ),
        hints=[
            "Put the series in for the signal, and integrate term by term.",
            "What is the area under the product of two different harmonics? And under a squared cosine?",
        ],
    ),
]
