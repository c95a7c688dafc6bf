"""The Bode plot: its curves against SciPy, and its straight lines against the rules of a sketch."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import signal

from dsplab import plot

# Real roots and pairs, on either side of the axis, and at the origin.
FACTORS = st.lists(st.tuples(st.sampled_from([0, 0.5, 3, 40]), st.sampled_from([-1, -0.3, 0.05, 0.6, 1])), max_size=3)


def roots_of(factors):
    found = []
    for corner, damping in factors:
        root = corner * (-damping + 1j * np.sqrt(1 - damping**2))
        found += [root, root.conjugate()] if root.imag else [root]
    return np.array(found)


def drawn(filter, **options):
    return plot.bode(Figure().subplots(2), filter, **options)


def read(line, w):
    x, y = line.get_data()
    return np.interp(np.log(w), np.log(x), y)


@given(zeros=FACTORS, poles=FACTORS, k=st.sampled_from([-20, 0.3]))
def test_the_curves_are_exact_and_the_lines_meet_them_at_both_ends(zeros, poles, k):
    zpk = roots_of(zeros), roots_of(poles), k
    gain, phase = drawn(zpk, asymptotes=True, band=(1e-4, 1e6))
    w, level = gain.lines[0].get_data()
    degrees = phase.lines[0].get_ydata()
    expected = signal.freqs_zpk(*zpk, w)[1]
    np.testing.assert_allclose(10 ** (level / 20) * np.exp(1j * np.radians(degrees)), expected, rtol=1e-7)
    assert np.abs(np.diff(degrees)).max() < 100
    for panel in (gain, phase):
        exact, straight = (read(line, [1e-4, 1e6]) for line in panel.lines)
        np.testing.assert_allclose(straight, exact, atol=0.2)


@pytest.mark.parametrize(
    ("filter", "w", "levels", "degrees"),
    [
        (([10], [1, 10]), [1, 10, 100], [0, 0, -20], [0, -45, -90]),
        (([-10], [1, 10]), [1, 10, 100], [0, 0, -20], [180, 135, 90]),
        (([10], [1, -10]), [1, 10, 100], [0, 0, -20], [180, 225, 270]),
        (([-1, 4], [1, 4]), [0.4, 4, 40], [0, 0, 0], [0, -90, -180]),
        (([100], [1, 0, 0]), [1, 10], [40, 0], [-180, -180]),
        (([1, 0], [1, 2, 1]), [0.1, 1, 10], [-20, 0, -20], [90, 0, -90]),
        (([1], [1, 1, 1]), [10**-0.5, 1, 10**0.5], [0, 0, -20], [0, -90, -180]),
        (([1], [1, 0, 1]), [0.9999, 1.0001, 10], [0, 0, -40], [0, -180, -180]),
        (([10], [1]), [0.1, 10], [20, 20], [0, 0]),
    ],
)
def test_sketches(filter, w, levels, degrees):
    gain, phase = drawn(filter, asymptotes=True)
    np.testing.assert_allclose(read(gain.lines[1], w), levels, atol=0.01)
    np.testing.assert_allclose(read(phase.lines[1], w), degrees, atol=0.01)


@pytest.mark.parametrize(
    "filter",
    [
        signal.ellip(5, 1, 40, 1, analog=True),
        signal.butter(2, [1, 2], "bandstop", analog=True, output="zpk"),
        signal.cheby2(4, 30, 1, analog=True, output="sos"),
    ],
)
def test_the_lines_follow_the_phase_across_notches(filter):
    gain, phase = drawn(filter, asymptotes=True, band=(1e-3, 1e4))
    assert np.isfinite(gain.lines[0].get_ydata()).all()
    assert read(phase.lines[1], 1e4) == pytest.approx(read(phase.lines[0], 1e4), abs=0.1)


def test_a_sharp_peak_does_not_fall_between_points(ax):
    plot.bode(ax, ([7.3**2], [1, 7.3 / 1e5, 7.3**2]))
    assert ax.lines[0].get_ydata().max() == pytest.approx(100, abs=0.01)


def test_hertz(ax):
    plot.bode(ax, ([2000 * np.pi], [1, 2000 * np.pi]), unit="kHz", asymptotes=True)
    assert [read(line, 1) for line in ax.lines] == pytest.approx([-3.01, 0], abs=0.01)
    assert ax.get_xlim() == pytest.approx((0.01, 100)) and ax.get_xlabel() == "Frequency (kHz)"


def test_a_second_filter_shares_the_band_and_the_legend_entry():
    axes = drawn(([1], [1, 1]), asymptotes=True, label="first")
    assert plot.bode(axes, ([50], [1, 50]), asymptotes=True, label="second") is axes
    assert axes[0].get_xlim() == pytest.approx((0.01, 100))
    assert axes[0].get_legend_handles_labels()[1] == ["first", "asymptotes", "second"]
    assert axes[0].lines[2].get_color() == axes[1].lines[2].get_color() != axes[0].lines[0].get_color()


def test_phase_ticks_are_round_angles():
    phase = drawn(signal.butter(6, 1, analog=True))[1]
    assert list(phase.get_yticks()) == [-540, -360, -180, 0]
    phase.set_ylim(-100, 5)
    assert list(phase.get_yticks()) == [-90, -45, 0]


@pytest.mark.parametrize(
    ("filter", "options", "words"),
    [
        (([1], [1, 1]), {"band": (0, 10)}, "logarithmic"),
        (([1], [1, 1]), {"band": 10}, "low, high"),
        (([1], [1, 1]), {"unit": "rpm"}, "rad/s"),
        (([0], [1, 1]), {}, "zero at every"),
        (([], [-1 + 1j], 1), {"asymptotes": True}, "conjugate"),
    ],
)
def test_bad_input_is_explained(filter, options, words):
    with pytest.raises(ValueError, match=words):
        drawn(filter, **options)


def test_three_axes_are_refused():
    with pytest.raises(TypeError, match="two Axes"):
        plot.bode(Figure().subplots(3), ([1], [1, 1]))
