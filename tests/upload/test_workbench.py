"""The workbench, moved as a student would move it."""

import contextlib
import html
import re

import numpy as np
import pytest
import soundfile

from dsplab import data
from dsplab.upload import Workbench
from dsplab.upload._workbench import designing, looking, typed
from dsplab.upload._workbench.source import Source

T = np.arange(8000) / 8000
LOW, HIGH = np.sin(2 * np.pi * 200 * T), np.sin(2 * np.pi * 3000 * T)


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "recordings").mkdir()
    with contextlib.chdir(tmp_path):
        yield folder


def opened():
    bench = Workbench()
    bench.look()
    bench.filter()
    return bench


def shown_code(panel):
    names = {}
    exec(html.unescape(re.search(r"(?s)<pre[^>]*>(.*)</pre>", panel._code.value)[1]), names)
    return names


def test_a_two_channel_table_is_chosen_filtered_saved_and_remembered(folder):
    table = np.column_stack([T, LOW, LOW + HIGH])
    np.savetxt(folder / "$a$ <b>.csv", table, delimiter=",", header="Time (s),CH1,CH2", comments="")
    bench = opened()
    assert "example, speech" in bench._looking.explorer.readout
    bench._chooser._take_upload(folder / "$a$ <b>.csv")
    bench._chooser._channel.label = "CH2"
    bench._filtering.explorer.set(passband="0.5k", stopband="900 Hz")
    assert (
        bench._looking.explorer.readout.startswith("$a$ <b>.csv, CH2") and "<b>.csv" not in bench._chooser._status.value
    )

    bench = opened()  # as after a restart
    assert bench.name == "$a$ <b>.csv, CH2" and bench.fs == 8000
    assert np.abs(np.fft.rfft(bench.y[4000:]))[[100, 1500]] / 2000 == pytest.approx([0.945, 0], abs=0.056)
    np.testing.assert_array_equal(shown_code(bench._filtering)["y"], bench.y)
    assert shown_code(bench._looking)["level"].max() == pytest.approx(0, abs=0.01)
    for button in 2 * bench._filtering.view.children[1].children[:2]:
        button.click()
    np.testing.assert_allclose(data.load(folder / "$a$ _b_ filtered (2).wav")[0], bench.y, atol=1e-6)
    np.testing.assert_array_equal(np.loadtxt(folder / "filters" / "lowpass.csv", delimiter=","), bench.coefficients)


def test_a_file_that_is_gone_or_has_no_rate_is_never_replaced_by_an_example(folder):
    np.savetxt(folder / "bare.txt", LOW)
    bench = opened()
    bench._chooser._file.value = "bare.txt"
    assert bench._looking.explorer is None and "type it in above" in bench._chooser.fault
    bench._chooser._rate.value = "500"
    assert opened().fs == 500
    (folder / "bare.txt").unlink()
    with pytest.raises(ValueError, match="no signal.*bare.txt"):
        _ = opened().x


@pytest.mark.parametrize("x", [np.zeros(100), np.ones(2), np.column_stack([LOW, HIGH])[:33]])
def test_odd_sounds_are_drawn_at_every_zoom(folder, x):
    soundfile.write(folder / "odd.wav", x / 2, 44100)
    bench = opened()
    bench._chooser.choose("odd.wav")
    view = bench._looking.explorer
    for name, control in view.controls.items():
        view.set(**{name: 1e9 if name == "start" else 1e-9})
        assert not view.error, control
    assert not bench._filtering.explorer.error


def test_a_slow_tone_in_a_fast_capture_shows_its_peak(ax):
    t = np.arange(1_000_000) / 10e6
    x = 2 + np.sin(2 * np.pi * 1000 * t) + np.random.default_rng(0).normal(0, 0.1, len(t))
    top = looking.useful_band(Source(x, 10e6, "", "", ""))
    looking.spectrum(ax, x, 10e6, top)
    f, level = ax.lines[0].get_data()
    assert 2000 < top < 5000 and f[f > 100][level[f > 100].argmax()] == pytest.approx(1000, abs=3)
    assert level[f > 100].max() == pytest.approx(0, abs=0.1)


@pytest.mark.parametrize("family", designing.FAMILIES.values())
@pytest.mark.parametrize("edges", [("300", "150"), ("300 to 3000", "150, 3400"), ("400-1600", "900 1100")])
def test_each_design_meets_its_mask_and_its_code_makes_it(family, edges):
    made = designing.design(*edges, 1.0, 50, family, 8000)
    assert made.spec.measure(made.coefficients).meets
    exec(f"from scipy import signal\n{made.code}", names := {"fs": 8000, "x": LOW + HIGH})
    np.testing.assert_allclose(names["y"], made.run(LOW + HIGH), atol=1e-9)


@pytest.mark.parametrize(
    ("text", "rate"), [("500", 500), ("8.03 kHz", 8030), ("10 MSa/s", 1e7), ("1.0E+07", 1e7), ("2GS/s", 2e9)]
)
def test_a_rate_is_read_as_an_instrument_shows_it(text, rate):
    assert typed.sample_rate(text) == rate


@pytest.mark.parametrize("text", ["0", "-5", "44,100", "2 ms", "5 mHz", "nan"])
def test_a_doubtful_rate_is_refused(text):
    with pytest.raises(ValueError, match="above zero"):
        typed.sample_rate(text)


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (("1,500", "2000"), "one frequency"),
        (("1000", "1001"), "Widen"),
        (("0 to 1000", "1500"), "only where it ends"),
        (("1000", "1k"), "Leave a gap"),
        (("300 to 3400", "200"), "both one, or both two"),
        (("3400 to 300", "200 to 3900"), "lower edge first"),
        (("300 to 3400", "400 to 3900"), "inside the other"),
    ],
)
def test_a_mask_that_cannot_be_read_or_met_says_so(edges, message):
    with pytest.raises(ValueError, match=message):
        designing.design(*edges, 1.0, 60, "butter", 8000)
