"""The one exercise of the tour in notebooks/00_start_here.ipynb."""

from dsplab.checking import Exercise, Mistake, Number, pool

EXERCISES = [
    Exercise(
        "samples_per_cycle",
        title="Samples in one cycle",
        variable="cycle",
        given={"f": "frequency of the tone (Hz)", "fs": "sample rate (Hz)"},
        variants=pool(f=[100, 200, 250, 400, 500], fs=[8000, 16000, 48000]),
        answer=Number(
            lambda g: g.fs / g.f,
            unit="samples",
            mistakes=[
                Mistake(lambda g: g.f / g.fs, "That is cycles per sample. The question asks for samples per cycle."),
                Mistake(lambda g: 1 / g.f, "That is the length of a cycle in seconds. How many samples fit in it?"),
            ],
        ),
        hints=["How many seconds does one cycle last?", "Each of those seconds holds `given.fs` samples."],
    )
]
