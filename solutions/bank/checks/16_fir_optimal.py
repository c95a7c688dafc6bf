"""More problems for lesson 16, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_fewer_taps",
        title="Why the exchange needs fewer taps",
        points=3,
        answer=Written(
            "A window gives both bands about the same ripple, so the passband is held to 0.001 where 0.05 would do. "
            "The exchange weights the stopband by $0.05/0.001 = 50$, so that each band uses its own tolerance. A "
            "window's ripples also shrink away from the edge, although only the highest one counts against the "
            "specification. The exchange minimizes the largest weighted error, which makes all the ripples of a band "
            "equally high. By the alternation theorem, a sum of $r$ cosines is the best if its weighted error reaches"
            " its largest size at $r + 1$ or more frequencies, with alternating signs.",
            rubric={
                "Says that a window gives both bands the stricter ripple, while weights let each band use its own "
                "tolerance": 1,
                "Says that a window's ripples fall away from the edge, while minimizing the peak error makes them "
                "equal": 1,
                "States the test: at least $r + 1$ full-size peaks of the weighted error, alternating in sign, for"
                " $r$ cosines": 1,
            },
        ),
        hints=[
            "How large is the passband ripple of a window design that is 60 dB down in its stopband?",
            "Sketch the stopband of each design under the mask. Where is there room to spare?",
            "Which theorem counts the peaks of the error?",
        ],
    ),
]
