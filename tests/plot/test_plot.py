import matplotlib as mpl
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import signal

from dsplab import diagram, plot
from dsplab.spec import Spec


@given(f=st.floats(200, 3800), amplitude=st.floats(1e-3, 10), count=st.integers(400, 60_000))
def test_a_tone_reads_its_frequency_and_level(f, amplitude, count):
    x = amplitude * np.cos(2 * np.pi * f * np.arange(count) / 8000)
    ax = plot.spectrum(Figure().subplots(), x, 8000, unit="kHz")
    frequencies, levels = ax.lines[0].get_data()
    assert levels.max() == pytest.approx(20 * np.log10(amplitude), abs=0.1)
    assert frequencies[levels.argmax()] == pytest.approx(f / 1000, abs=8 / count)
    assert ax.get_ylim()[1] >= levels.max() and ax.get_xlim() == pytest.approx((0, 4), abs=0.21)


def test_up_to_zooms_in_without_losing_detail(ax):
    t = np.arange(80_000) / 8000
    plot.spectrum(ax, np.cos(2 * np.pi * 50 * t) + np.cos(2 * np.pi * 51 * t), 8000, up_to=100)
    frequencies, levels = ax.lines[0].get_data()
    assert ax.get_xlim() == (0, 100)
    assert frequencies[signal.find_peaks(levels, height=-3)[0]] == pytest.approx([50, 51], abs=0.03)


def test_a_constant_reads_its_level_and_silence_gives_no_warning(ax):
    assert plot.spectrum(ax, np.full(100, 0.1), 8000).lines[0].get_ydata()[0] == pytest.approx(-20)
    assert plot.spectrum(ax, np.zeros(100), 8000).lines[1].get_ydata().max() < -200


def test_time_plots_scale_to_their_unit_and_take_the_next_color(ax):
    plot.waveform(ax, [0, 0.002], [1, 2], unit="ms")
    plot.samples(ax, [0, 0.002], [1, 2], unit="ms", label="x")
    curve, heads, stalks = ax.lines
    assert curve.get_xdata().tolist() == heads.get_xdata().tolist() == [0, 2]
    assert curve.get_color() != heads.get_color() == stalks.get_color()
    np.testing.assert_array_equal(stalks.get_ydata(), [0, 1, np.nan, 0, 2, np.nan])
    assert ax.get_legend_handles_labels()[1] == ["x"]


def test_matplotlibs_short_names_and_gaps_are_accepted(ax):
    assert plot.spectrum(ax, np.ones(9), 8000, lw=3).lines[0].get_linewidth() == 3
    assert plot.samples(ax, [0, 1], [1, np.nan], ls="--").lines[-1].get_linestyle() == "--"
    assert plot.lines(ax, [1, 2], [-3, -np.inf], base=-60).lines[-2].get_ydata().tolist() == [-3, -60]


def test_a_mask_marks_just_the_frequencies_that_miss(ax):
    spec = Spec(1000, 2000, 1, 40, fs=8000)
    weak = signal.cheby1(3, 1, 1000, fs=8000, output="sos")
    f, marked = plot.mask(ax, spec, weak).lines[-1].get_data()
    gain = 20 * np.log10(np.abs(signal.sosfreqz(weak, f, fs=8000)[1]) + 1e-30)
    np.testing.assert_array_equal(np.isfinite(marked), (f >= 2000) & (gain > -39.999))
    assert len(plot.mask(Figure().subplots(), spec, signal.cheby1(5, 1, 1000, fs=8000)).lines) == 1


def test_helpers_leave_global_state_alone(ax):
    before = dict(mpl.rcParams)
    diagram.chain(ax, ["+", "Filter"], ["in", "", "out"], feeds={0: "noise"})
    assert {"in", "out", "Filter", "noise"} <= {text.get_text() for text in ax.texts}
    assert dict(mpl.rcParams) == before


def test_alt_text_stays_text(monkeypatch, ax):
    shown = []
    monkeypatch.setattr("dsplab.plot._page.display", shown.append)
    plot.show(ax.figure, 'a "b" <c>')
    assert 'alt="a &#34;b&#34; &lt;c&gt;"' in shown[0]._repr_html_()


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda ax: plot.spectrum([1, 2], 8000, ax), "the one Axes"),
        (lambda ax: plot.spectrum(ax, [], 8000), "empty"),
        (lambda ax: plot.spectrum(ax, [1, 2], 8000, unit="khz"), "Hz, kHz, MHz"),
        (lambda ax: plot.waveform(ax, [0, 1], [1, 2, 3]), "of one length"),
        (lambda ax: plot.samples(ax, [0], [1j]), "must be real"),
        (lambda ax: plot.mask(ax, (1, 2)), "Spec"),
        (lambda ax: plot.show(ax, "text"), "takes a figure"),
        (lambda ax: diagram.chain(ax, ["a"], ["x"]), "2 arrows"),
        (lambda ax: diagram.chain(ax, ["a"], feeds={1: "x"}), "from 0 to 0"),
    ],
)
def test_bad_input_is_named(ax, draw, words):
    with pytest.raises((TypeError, ValueError), match=words):
        draw(ax)
