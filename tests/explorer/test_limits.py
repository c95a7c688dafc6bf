"""Limits that move keep the layout where a fresh figure would have the same one."""

import numpy as np
import pytest

from dsplab.explorer import Explorer
from tests.support.pictures import STRAY_PIXELS, differing_pixels, fresh_pixels, pixels

SIZE = (4, 2.4)
T = np.linspace(0, 10, 50)


def rising(axes, k):
    axes[0].plot(T, np.sin(T), label="sine")
    axes[0].set(ylim=(-1.3, 1.1 + 0.07 * k), title="Up")
    axes[0].legend(loc="upper right")
    axes[1].plot(T, T)


def sliding(axes, k):
    axes[1].plot(T, np.sin(T), label="sine")
    axes[1].set(xlim=(0.7 * k + 0.3, 0.7 * k + 3.4), xlabel="t")
    axes[1].legend(loc="center", bbox_to_anchor=(3, 0), bbox_transform=axes[1].transData)


def growing(axes, k):
    axes[0].plot(T, 30.0**k * T)
    axes[0].set(ylabel="size", title="A multiplier appears")


def zooming_a_log_axis(axes, k):
    axes[1].semilogy(T, np.exp(-T * (1 + k)))


def with_crossing_spines(axes, k):
    rising(axes, k)
    axes[0].spines["bottom"].set_position("zero")


def with_equal_aspect(axes, k):
    rising(axes, k)
    axes[0].set_aspect(1)


def with_a_second_scale(axes, k):
    rising(axes, k)
    axes[0].secondary_yaxis("right", functions=(np.exp, np.arcsinh))


@pytest.mark.parametrize(
    ("scene", "options", "most_full_draws"),
    [
        (rising, {}, 2),
        (rising, {"sharey": True}, 3),
        (sliding, {}, 6),
        (growing, {}, 6),
        (zooming_a_log_axis, {}, 6),
        (with_crossing_spines, {}, 6),
        (with_equal_aspect, {}, 6),
        (with_a_second_scale, {}, 6),
    ],
)
def test_each_frame_is_the_fresh_figure(scene, options, most_full_draws):
    explorer = Explorer(lambda axes, k=0: scene(axes, k), {"k": (0, 5)}, panels=(1, 2), figsize=SIZE, subplots=options)
    for k in (1, 2, 5, 3):
        explorer.set(k=k)
        fresh = fresh_pixels(lambda axes, k=k: scene(axes, k), (1, 2), SIZE, **options)
        assert differing_pixels(pixels(explorer.frame), fresh) <= STRAY_PIXELS, k
    assert not explorer._stage.why_fresh and explorer._stage.full_draws <= most_full_draws
