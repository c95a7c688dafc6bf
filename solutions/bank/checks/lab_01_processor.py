"""More problems for lab 1, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_double",
        title="Why the product is doubled",
        points=3,
        answer=Written(
            "A Q15 word is $2^{15}$ times its fraction, so the product of two words is $2^{30}$ times the product "
            "of the fractions. To be a Q15 word again, it must be divided by $2^{15}$. But `SACH` keeps the high "
            "half of ACC, which divides by $2^{16}$, so the word is half as large as it should be. The cure is "
            "to double exactly once: with `SPM 1` on the way into ACC, or with `SACH Y,1` on the way out.",
            rubric={
                "Says that the product of two Q15 words carries the factor $2^{30}$": 1,
                "Says that keeping the high half divides by $2^{16}$, where $2^{15}$ is needed": 1,
                "Cures it with one doubling: `SPM 1` or `SACH Y,1`": 1,
            },
        ),
        hints=[
            "Write each word as a power of two times its fraction, and multiply.",
            "By what number does keeping the high half of ACC divide? By what number should it?",
        ],
    ),
]
