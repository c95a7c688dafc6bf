"""More problems for lesson 15, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_length_fails",
        title="Why more taps do not help",
        points=4,
        answer=Written(
            "Cutting off multiplies the sinc by a rectangular window, so the filter's amplitude is the ideal response"
            " convolved with the window's spectrum. The ripple is set by the area of that spectrum's side lobes. Ten "
            "times the length makes each lobe ten times narrower and ten times taller, so the areas, and the 21 dB, "
            "stay the same. What improves is the transition band, which narrows with the main lobe. For 50 dB I would"
            " fade the taps with a window that has smaller side lobes, such as Hamming's, and pay with a wider "
            "transition at the same length.",
            rubric={
                "Says that the response is the ideal one convolved with the window's spectrum, whose side lobes "
                "make the ripple": 1,
                "Says that a longer window has narrower but taller lobes, so their area stays the same": 1,
                "Says that length narrows the transition band": 1,
                "Proposes a tapered window, and names its price: a wider transition, or more taps": 1,
            },
        ),
        hints=[
            "Cutting off is multiplying by a window. What does that do to the frequency response?",
            "What happens to the width, the height and the area of a side lobe when the window gets longer?",
        ],
    ),
]
