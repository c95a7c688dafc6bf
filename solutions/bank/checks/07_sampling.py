"""More problems for lesson 7, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_filter_first",
        title="Why the filter comes first",
        points=3,
        answer=Written(
            r"The whistle lies above $f_s/2 = 4$ kHz, so it aliases to $8 - 7 = 1$ kHz, in the middle of the speech: "
            r"$\cos(2\pi \cdot 7n/8) = \cos(2\pi n/8)$ for every integer $n$. A digital filter sees only the samples, "
            "and these are the samples of a real tone at 1 kHz. The lowpass filter therefore passes the whistle, and "
            "a filter that removed it would remove the speech at 1 kHz too. Before the sampler the whistle is still "
            "at 7 kHz, well apart from the speech, so an analog lowpass filter can take it out and leave the speech.",
            rubric={
                "Finds that the whistle aliases to 1 kHz, inside the band that is kept": 1,
                "Says that its samples are those of a real 1 kHz tone, so no digital filter can tell the two apart": 1,
                "Says that before sampling the whistle and the speech are still apart in frequency": 1,
            },
        ),
        hints=[
            "At what frequency does the whistle appear in the samples?",
            "Compare its samples with those of a tone that really has that frequency. What can a filter go by?",
        ],
    ),
]
