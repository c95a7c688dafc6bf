"""More problems for lesson 19, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_expand_first",
        title="The order of the blocks",
        points=3,
        answer=Written(
            "Compressing first takes the music through a rate of 16 kHz, which can hold only frequencies below 8 "
            "kHz. The band from 8 to 16 kHz folds onto the lower one, and no later block can separate the two. A "
            "filter before the compressor prevents the folding only by removing that band. Expanding first raises "
            "the rate to 96 kHz and loses nothing, and the filter removes just the images above 16 kHz. What is "
            "left lies below 24 kHz, so it survives the compression to 48 kHz.",
            rubric={
                "Says that the signal passes through 16 kHz, where all above 8 kHz aliases for good": 1,
                "Says that a filter before the compressor avoids aliasing only by losing that band": 1,
                "Says that with the expander first, every rate on the way can hold the whole band": 1,
            },
        ),
        hints=[
            "Write down the sample rate after each block, for both orders.",
            "What is the highest frequency that each of those rates can hold?",
        ],
    ),
]
