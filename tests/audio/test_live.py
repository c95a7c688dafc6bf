"""What `audio.live` sends to the browser. tests/browser/test_live.py has the sound itself."""

import numpy as np
import pytest
from scipy import signal

from dsplab import audio
from dsplab.audio._live.panel import loop_of
from dsplab.audio._live.request import collecting
from dsplab.explorer import Explorer
from dsplab.symbolic import z

ZPK = signal.ellip(6, 1, 60, 0.2, output="zpk")


def sent(*arguments, **options):
    with collecting() as requests:
        audio.live(*arguments, **options)
    return requests[0]


@pytest.mark.parametrize(
    ("filter", "b", "a"),
    [
        (ZPK, *signal.zpk2tf(*ZPK)),
        (signal.zpk2sos(*ZPK), *signal.zpk2tf(*ZPK)),
        (([2, 0, 0, 1], [4, 0, -1]), [2, 0, 0, 1], [4, 0, -1]),
        (([], [0.5, -0.25], 3), [0, 0, 3], [1, -0.25, -0.125]),
        (1 / (z - 0.5), [0, 1], [1, -0.5]),
        ([1, -1], [1, -1], [1]),
    ],
)
def test_the_stages_have_the_filters_response(filter, b, a):
    w, response = np.linspace(0.1, 3, 20), 1
    for stage in sent(filter, 8000).stages:
        top, bottom = (np.exp(-1j * np.outer(w, stage[f"{part}Lags"])) @ stage[part] for part in "ba")
        response = response * top / (1 + bottom)
    np.testing.assert_allclose(response, signal.freqz(b, a, w)[1], rtol=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((([1], [1, -1.02]), 8000), "unstable"),
        (([1j, 1], 8000), "real filter"),
        ((np.ones(5000), 48000), "1,041 coefficients"),
        (([1], 360), "from 1,000"),
        ((signal.lti([1], [1, 1]), 8000), "analog"),
    ],
)
def test_what_cannot_run_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        audio.live(*arguments)


def test_a_recording_is_looped_at_the_filters_rate_and_never_past_full_scale():
    loud = 900 * np.sin(2 * np.pi * 441 * np.arange(44100) / 44100)
    loop = np.frombuffer(loop_of(sent([1], 8000, recording=(loud, 44100))), "<f4")
    assert len(loop) == 8000 and np.abs(np.fft.rfft(loop)).argmax() == 441 and np.abs(loop).max() == 0.5


def test_in_an_explorer_an_unstable_or_failed_setting_is_silent():
    def draw(ax, pole=0.5):
        audio.live(([1 / pole], [1, -pole]), 8000)

    explorer = Explorer(draw, {"pole": (0.0, 1.5)})
    panel = explorer._live.panel
    assert panel.setting["stages"] == [{"b": [2], "bLags": [0], "a": [-0.5], "aLags": [1]}]
    explorer.set(pole=1.2)
    assert not panel.setting["stages"] and "unstable" in panel.setting["refusal"] and not explorer.error
    explorer.set(pole=0.0)
    assert not panel.setting["stages"] and explorer.error
    explorer.reset()
    assert panel.setting["stages"] and not panel.setting["refusal"] and explorer._view.children.count(panel) == 1
