"""More problems for lesson 14, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_fft_is_exact",
        title="Faster, and yet exact",
        points=3,
        answer=Written(
            "The DFT's sum is only regrouped, into its even and its odd samples, so no term is dropped or "
            "changed. The two groups are DFTs of half the size, $E$ and $O$, and $X[k] = E[k] + W_N^k O[k]$. The "
            "bin $k + N/2$ needs the same $E[k]$ and the same product with its sign changed, so work that the "
            r"direct DFT repeats is done once. Splitting again down to single samples gives $\log_2 N$ stages of "
            "$N/2$ multiplications: 5120 in place of $1024^2$.",
            rubric={
                "Says that the same sum is regrouped into two half-size DFTs, with nothing left out": 1,
                "Says that each half-size result serves two bins, which the direct DFT computes separately": 1,
                r"Says that repeating the split gives $\log_2 N$ stages, each with work proportional to $N$": 1,
            },
        ),
        hints=[
            "Split the DFT's sum into its even and its odd samples. Has any term been lost?",
            "Which bins use the same two partial sums? How many times can you split?",
        ],
    ),
]
