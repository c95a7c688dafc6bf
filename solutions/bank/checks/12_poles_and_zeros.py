"""More problems for lesson 12, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_notch_needs_poles",
        title="Why a notch needs poles",
        points=4,
        answer=Written(
            "The gain is the product of the distances from the zeros, divided by that of the distances from the "
            "poles. Low notes lie at small angles, close to both zeros, so with zeros alone their gain is tiny. A "
            "pole just behind each zero is almost as far from a note as the zero is, so the ratio returns to "
            "about 1. At 60 Hz the distance from the zero is exactly 0 and that from the pole is not, so the hum "
            "is still removed. Closer poles narrow the notch, but their mode lasts longer, so the hum takes "
            "longer to fade, and a hum that drifts is more easily missed.",
            rubric={
                "Says that low notes are close to both zeros, so that their gain is small": 1,
                "Says that away from the notch the distances from pole and zero nearly cancel": 1,
                "Says that at 60 Hz the distance from the zero is still 0, and that from the pole is not": 1,
                "Names a cost of closer poles: slower settling, or missing a hum that drifts": 1,
            },
        ),
        hints=[
            "Where on the unit circle are 60 Hz and a note of 200 Hz, at this rate?",
            "Compare the arrows from a zero and from its pole: first at the note, then at the hum.",
        ],
    ),
]
