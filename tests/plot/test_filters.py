"""What the filter plots draw."""

import numpy as np
import pytest
from scipy import signal

from dsplab import explore, plot
from dsplab.explorer import slider
from dsplab.spec import Spec
from tests.support.driving import assert_fresh


def marks(ax, marker):
    return np.sort_complex(next(line for line in ax.lines if line.get_marker() == marker).get_xydata() @ [1, 1j])


def test_pole_zero_shows_multiplicity_and_the_origin(ax):
    plot.pole_zero(ax, (np.poly([-1, -1, -1, 0.5]), [1, 0, 0.81]))
    assert marks(ax, "o") == pytest.approx([-1, 0.5]) and marks(ax, "x") == pytest.approx([-0.9j, 0, 0.9j])
    assert {(round(text.xy[0]), text.get_text()) for text in ax.texts} == {(-1, "3"), (0, "2")}


def test_the_region_of_convergence_is_a_ring_or_a_strip(ax):
    ring = plot.pole_zero(ax, ([1], [1, -2.5, 1]), roc=(0.5, 2)).patches[0].get_xy() @ [1, 1j]
    assert set(np.abs(ring).round(9)) == {0.5, 2}
    strip = plot.pole_zero(ax.figure.add_subplot(), ([1], [1, 3]), analog=True, roc=(-3, np.inf)).patches[0].get_xy()
    assert strip[:, 0].min() == -3 and strip[:, 0].max() > 3
    with pytest.raises(ValueError, match="is empty"):
        plot.pole_zero(ax, [1, 1], roc=(2, 1))


def test_a_narrow_notch_and_peak_do_not_fall_between_points(ax):
    f, gain = plot.gain(ax, signal.iirnotch(60, 30, 44100), 44100).lines[0].get_data()
    assert f[gain.argmin()] == pytest.approx(60, abs=0.01) and ax.get_ylim()[0] == -80
    assert plot.gain(ax, signal.iirpeak(60, 30, 44100), 44100, db=False).lines[1].get_ydata().max() > 0.999


def test_phase_and_delay_of_a_pure_delay(ax):
    w, angle = plot.phase(ax, [0, 0, 0, 1]).lines[0].get_data()
    np.testing.assert_allclose(angle, -3 * w, atol=1e-12)
    wrapped = plot.phase(ax, [0, 0, 0, 1], wrap=True).lines[1].get_ydata()
    assert np.abs(wrapped).max() <= np.pi + 1e-9 and np.allclose(np.exp(1j * wrapped), np.exp(-3j * w))
    assert set(plot.group_delay(ax, [0, 0, 0, 1]).lines[2].get_ydata()) == {3}


def test_impulses_point_the_way_of_their_sign(ax):
    plot.impulses(ax, [-1, 0, 1], [2, 0, -3])
    assert (list(marks(ax, "^")), list(marks(ax, "v"))) == ([-1 + 2j], [1 - 3j])
    assert len({line.get_color() for line in ax.lines}) == 1


def test_an_explorer_keeps_their_axes_between_frames():
    @explore(r=slider("Radius", 0.1, 0.9, 0.1), panels=(1, 3))
    def moving(axes, r=0.5):
        """A pole on the move."""
        plot.pole_zero(axes[0], ([1], [1, -r]), roc=(r, np.inf))
        plot.gain(axes[1], ([1], [1, -r])).set_ylim(-20, 20)
        plot.phase(axes[2], ([1], [1, -r])).set_ylim(-2, 2)

    for r in (0.2, 0.8):
        moving.set(r=r)
    assert moving._stage.full_draws == 1
    assert_fresh(moving, "moving")


def test_a_mask_reaches_as_far_as_asked_on_a_logarithmic_axis(ax):
    ax.set_xscale("log")
    plot.mask(ax, Spec(1, 10, 3.02, 20, analog=True), ([1], [1, 1]), xlim=(0.01, 1000))
    assert ax.get_xlim() == (0.01, 1000) and ax.lines[0].get_ydata()[-1] == pytest.approx(-60, abs=0.01)
    assert max(shade.get_paths()[0].vertices[:, 0].max() for shade in ax.collections) == 1000


@pytest.mark.parametrize("a", [[1, -1], [1, 0, 1], [1, -2 * np.cos(1), 1]])
def test_a_pole_on_the_circle_does_not_flatten_the_rest_of_the_gain(ax, a):
    assert 40 < plot.gain(ax, ([1], a)).get_ylim()[1] < 80
