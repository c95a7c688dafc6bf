"""More problems for lesson 3, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_no_pitch",
        title="Why a short note has no pitch",
        points=3,
        answer=Written(
            "A short note is an endless tone multiplied by a rectangle. Its spectrum is therefore the "
            "rectangle's, a sinc, moved to the tone's frequency. The first zeros of that sinc lie one over the "
            "length to each side: 1 Hz for a second, but 500 Hz for 2 ms. The long notes have narrow peaks that "
            "are well apart. The short ones are two wide humps only 50 Hz apart, which overlap almost wholly, so "
            "they hold nearly the same frequencies.",
            rubric={
                "Treats the note as a tone times a rectangle, whose spectrum is a sinc at the tone's frequency": 1,
                "Says that the width is about one over the length, some 500 Hz for 2 ms": 1,
                "Compares that width with the 50 Hz between the tones: the short notes' spectra nearly coincide": 1,
            },
        ),
        hints=[
            "Write a short note as the product of two signals whose transforms you know.",
            "How wide is its spectrum, beside the distance between the two tones?",
        ],
    ),
]
