"""More problems for lab 2, for practice: a written question, with its model answer and rubric."""

from dsplab.checking import Exercise, Written

EXERCISES = [
    Exercise(
        "why_no_gentle_decline",
        title="Why one tap too many is heard",
        points=3,
        answer=Written(
            "The handler ends one cycle later with each sample, and never catches up. The port holds only one "
            "word, so about one sample in 251 is overwritten before it is read. Each lost sample makes the "
            "whistle jump in phase, and these regular jumps spread its energy over many frequencies: the buzz. "
            "The jumps are already in the samples that the filter gets, so whatever lands in its passband is "
            "passed like any wanted signal.",
            rubric={
                "Says that the lateness adds up until an unread sample is overwritten": 1,
                "Says that each loss is a jump in the whistle, which puts energy at other frequencies": 1,
                "Says that this happens before the filter, which passes what lies in its passband": 1,
            },
        ),
        hints=[
            "How late is the handler after 250 samples? How many words can the port hold?",
            "Sketch a sine wave with one sample cut out. Is it still a single frequency?",
        ],
    ),
]
