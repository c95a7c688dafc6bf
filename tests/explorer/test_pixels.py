"""Whatever came before it, a frame is the picture that a fresh figure gives."""

from functools import cache

import matplotlib
import matplotlib.patheffects as effects
import numpy as np
import pytest
from matplotlib.ticker import IndexLocator, MultipleLocator

from dsplab.explorer._stage import Stage
from tests.support.pictures import STRAY_PIXELS, differing_pixels, fresh_pixels

t = np.linspace(0.01, 1, 120)
SCENES = {}
NOTEBOOK_VARIABLE = {"unit": "Hz"}


@pytest.fixture(autouse=True)
def _only_fast_frames(monkeypatch):
    """A stage that fell back would pass every comparison."""
    monkeypatch.setattr(Stage, "_fall_back", lambda self, error: pytest.fail(f"the fast painter gave up: {error!r}"))


def scene(panels=1, reuses=True, **options):
    """A scene draws `data` and, only where `setup` is set, changes the axes themselves."""

    def register(draw):
        SCENES[draw.__name__] = draw, panels, reuses, options
        return draw

    return register


def wave(ax, data, **style):
    ax.plot(t, np.sin(9 * data * t), **style)
    ax.set(xlim=(0, 1), ylim=(-1.2, 1.2), xlabel="Time (s)", ylabel="Level (V)")


@scene()
def legends_and_titles(ax, data, setup):
    for k in range(data):
        wave(ax, k + 1, label=f"tone {k * data}")
    ax.legend(loc="best")
    ax.set_title(f"{data} tones", color=f"C{data}")
    if setup:
        ax.set_title("two\nlines", loc="right", fontsize=8 + setup * 4)


@scene(reuses=False)
def mathematics_in_titles(ax, data, setup):
    wave(ax, data)
    ax.set_title([r"$\frac{a}{b^2}$", "", r"$\omega_0$"][setup] + "y" * data, pad=6 + 4 * setup)


@scene()
def title_placed_by_hand(ax, data, setup):
    wave(ax, data)
    ax.set_title(f"run {data}", y=1 - 0.2 * setup, pad=3 * setup)


@scene(2)
def stems_fills_and_bars(axes, data, setup):
    axes[0].stem(t[::8], np.cos(data * t[::8]))
    axes[0].fill_between(t, 0, np.sin(data * t), zorder=0, hatch="//" * setup)
    axes[0].axvspan(0.1, 0.2 * data, color="C1")
    axes[0].axhline(0.1 * data)
    axes[0].set(xlim=(0, 1), ylim=(-1, 1), axisbelow=not setup)
    axes[1].bar(["a", "b", "cd"[setup % 2]], [data, 2, 1])
    axes[1].set_ylim(0, 5)


@scene()
def images_and_colorbars(ax, data, setup):
    picture = ax.imshow(np.outer(np.sin(data * t), t), vmin=-1, vmax=1 + setup)
    if setup:
        ax.figure.colorbar(picture, ax=ax, label="Level (V)")


@scene()
def meshes_and_contours(ax, data, setup):
    z = np.outer(np.sin(5 * data * t), t)
    mesh = ax.pcolormesh(t, t, z, vmin=-1, vmax=1, cmap=["viridis", "magma", "gray"][setup])
    ax.contour(t, t, z, levels=[0.3])
    ax.figure.colorbar(mesh, ax=ax, location="bottom" if setup else "right")


@scene()
def twin_axes(ax, data, setup):
    wave(ax, data)
    if setup:
        twin = ax.twinx() if setup == 1 else ax.twiny()
        twin.plot(t, t**data, "C1", label=f"power {data}")
        twin.set(xlim=(0, 1), ylim=(0, 2), ylabel="Phase (rad)")
        twin.legend()


@scene(2, sharex=True)
def shared_log_axes(axes, data, setup):
    for ax in axes:
        ax.plot(t, t**data)
        ax.set(xlim=(0.01, 1), ylim=(1e-3, 1))
    if setup:
        axes[0].set_xscale("log", base=[10, 2][setup - 1])
        axes[1].set_yscale("log")
        axes[1].grid(which="minor")


@scene(2)
def sharing_asked_for_later(axes, data, setup):
    wave(axes[0], data)
    axes[1].plot(3 * t, t)
    if setup:
        axes[1].sharex(axes[0])


@scene(reuses=False)
def limits_follow_the_data(ax, data, setup):
    ax.plot(t * data, t * 1000.0**setup * data)
    ax.margins(0.1 * setup)


@scene(reuses=False)
def multiplier_beside_a_title(ax, data, setup):
    ax.plot(t, t * 1e9)
    ax.set_title("wide " * 7 * data, loc=["center", "left", "right"][setup])


@scene()
def ticks_and_spines(ax, data, setup):
    wave(ax, data)
    if setup == 1:
        ax.set_xticks([0, 0.5], ["0", r"$\pi$"], rotation=30)
        ax.spines["left"].set_position("center")
        ax.tick_params(axis="y", colors="C1")
    if setup == 2:
        ax.xaxis.set_minor_locator(MultipleLocator(0.05))
        ax.get_yticklabels()[2].set_color("red")
        ax.set_facecolor("0.9")
        ax.invert_xaxis()
        ax.grid(False)


@scene()
def formatter_depends_on_a_control(ax, data, setup):
    wave(ax, data)
    ax.xaxis.set_major_formatter(lambda x, _: f"{x * (setup + 1):.1f}")


@scene()
def formatter_depends_on_a_global(ax, data, setup):
    wave(ax, data)
    NOTEBOOK_VARIABLE["unit"] = ["Hz", "kHz", "s"][setup]
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:.1f} {NOTEBOOK_VARIABLE['unit']}")


class Settings:
    unit = ""


def with_unit(x):
    return f"{x:.1f} {Settings.unit}"


@scene()
def formatter_depends_on_a_class(ax, data, setup):
    wave(ax, data)
    Settings.unit = ["Hz", "kHz", "s"][setup]
    ax.xaxis.set_major_formatter(lambda x, _: with_unit(x))


@scene(reuses=False)
def ticks_follow_the_data(ax, data, setup):
    ax.plot(t + data / 20, t)
    ax.set(xlim=(0, 2), ylim=(0, 1 + setup))
    ax.xaxis.set_major_locator(IndexLocator(0.25, 0))


@scene()
def annotations(ax, data, setup):
    wave(ax, data)
    ax.annotate("peak", (0.1 * data, 1), (0.5, -0.5), arrowprops={"arrowstyle": "->"})
    ax.text(0.95, 0, "runs off the edge", color=f"C{data}", clip_on=data == 2, weight=["normal", "bold"][data % 2])
    ax.text(0.2, 0, "outlined", path_effects=[effects.withStroke(linewidth=data, foreground="C1")])
    if setup:
        ax.axis("off")


@scene((2, 2))
def data_strays_under_the_next_panel(axes, data, setup):
    for ax in axes.flat:
        wave(ax, data)
    axes[0, 0].text(0.5, 0, "long " * 5 * (data - 1) * setup, color="C1")
    axes[0, 1].plot([0.5, 0.5], [0, -3 * (data == 3)], clip_on=False, linewidth=4)
    axes[1, 0].set_frame_on(setup != 2)
    axes[1, 1].axhspan(0, 1, zorder=data - 2)


@scene()
def legend_outside(ax, data, setup):
    wave(ax, data, label="a long label " * setup + "x", color=f"C{data}")
    ax.legend(bbox_to_anchor=(1, 1), loc="upper left")


@scene("AB;CC")
def figure_level_text(axes, data, setup):
    for name, ax in axes.items():
        wave(ax, data, label=name)
    figure = axes["A"].figure
    if setup:
        figure.suptitle("Overall\n" * setup)
        figure.supxlabel("Shared")
        figure.legend(loc="outside right upper")
        axes["B"].set_visible(setup == 1)
        figure.set_facecolor("0.95")


@scene((1, 2))
def equal_aspect(axes, data, setup):
    wave(axes[0], data)
    axes[0].set_aspect(["auto", "equal", 0.2][setup])
    axes[1].plot(np.cos(7 * t), np.sin(7 * t) * (1 + setup), color=f"C{data}")
    axes[1].axis("equal")


@scene()
def insets_and_secondary_axes(ax, data, setup):
    wave(ax, data)
    ax.set_title(f"run {data}")
    wave(ax.inset_axes([0.6, 0.6, 0.3, 0.3]), data + 1)
    ax.secondary_xaxis("top", functions=(lambda x: x * (setup + 1), lambda x: x / (setup + 1)))


@scene((1, 2))
def a_panel_removed(axes, data, setup):
    wave(axes[0], data)
    if setup:
        axes[1].remove()
    if setup == 2:
        axes[0].figure.add_subplot(axes[0].get_gridspec()[1], projection="polar").plot(t, t)


@scene(subplot_kw={"projection": "polar"})
def polar(ax, data, setup):
    ax.plot(6 * data * t, t)
    ax.set_rmax(1 + setup)
    ax.set_theta_offset(setup)
    if setup == 1:
        ax.set_rorigin(-1)


@scene(reuses=False, subplot_kw={"projection": "3d"})
def three_dimensions(ax, data, setup):
    ax.plot(np.cos(data * 9 * t), np.sin(data * 9 * t), t)
    ax.view_init(20 + 10 * setup, 30)


@pytest.mark.parametrize("name", SCENES)
def test_every_frame_is_what_a_fresh_figure_shows(name):
    draw, panels, reuses, options = SCENES[name]
    stage = Stage(panels, (5, 3.5), 80, options)
    fresh = cache(lambda *move: fresh_pixels(lambda axes: draw(axes, *move), panels, (5, 3.5), 80, **options))
    # Each setup is drawn in full, then reused. The last two moves come back to axes that others have followed.
    for move in [(1, 0), (3, 0), (2, 1), (3, 1), (1, 2), (2, 2), (3, 0), (3, 1)]:
        shown, _ = stage.render(lambda axes, move=move: draw(axes, *move))
        assert differing_pixels(shown, fresh(*move)) <= STRAY_PIXELS, move
    if reuses:
        assert stage.full_draws <= 3, "a change of data alone must reuse the axes"


def test_a_reused_legend_follows_every_change_to_it():
    stage = Stage(1, (5, 3.5), 80, {})
    changes = [
        ({}, {}),
        ({}, {}),
        ({"color": "C2"}, {}),
        ({"linestyle": ":"}, {}),
        ({"marker": "o"}, {}),
        ({"label": "other"}, {}),
        ({}, {"loc": "lower left"}),
        ({}, {"title": "Key", "shadow": True}),
        ({}, {"labelcolor": "red"}),
    ]
    for number, (line, legend) in enumerate(changes * 2):

        def frame(ax, line=line, legend=legend, number=number):
            wave(ax, 1 + number, **{"label": "tone", **line})
            ax.legend(**legend)

        shown, _ = stage.render(frame)
        assert differing_pixels(shown, fresh_pixels(frame, 1, (5, 3.5), 80)) <= STRAY_PIXELS, number
    assert stage.full_draws == 1


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, color: ax.stem(t[::30], t[::30], markerfmt=f"{color}o"),
        lambda ax, color: ax.errorbar(t[::30], t[::30], 0.1, color=color),
        lambda ax, color: (ax.fill_between(t, t, color=color), *ax.plot(t, t)),
        lambda ax, color: ax.scatter(t[::30], t[::30], color=color),
        lambda ax, color: ax.bar([0.5], [1], 0.1, color=color),
    ],
)
def test_a_reused_legend_follows_every_kind_of_handle(draw):
    stage = Stage(1, (5, 3.5), 80, {})
    for color in ("C1", "C2", "C3"):

        def frame(ax, color=color):
            ax.legend([draw(ax, color)], ["h[n]"])
            ax.set(xlim=(0, 1), ylim=(0, 2))

        shown, _ = stage.render(frame)
        assert differing_pixels(shown, fresh_pixels(frame, 1, (5, 3.5), 80)) <= STRAY_PIXELS


def test_a_change_of_matplotlibs_settings_reaches_the_axes():
    stage = Stage(1, (5, 3.5), 80, {})
    for unicode_minus in (True, True, False):
        with matplotlib.rc_context({"axes.unicode_minus": unicode_minus}):
            shown, _ = stage.render(lambda ax: wave(ax, 1))
            assert differing_pixels(shown, fresh_pixels(lambda ax: wave(ax, 1), 1, (5, 3.5), 80)) <= STRAY_PIXELS


def test_a_size_that_is_no_whole_number_of_pixels():
    stage = Stage(1, (3.333, 2.017), 125, {})
    for _ in range(2):
        shown, _ = stage.render(lambda ax: wave(ax, 1))
        assert differing_pixels(shown, fresh_pixels(lambda ax: wave(ax, 1), 1, (3.333, 2.017), 125)) <= STRAY_PIXELS


def test_one_stage_survives_every_scene_in_turn():
    stage = Stage(1, (5, 3.5), 80, {})
    single = [draw for draw, panels, _, options in SCENES.values() if panels == 1 and not options]
    for draw in single:
        for data in (1, 2):

            def frame(ax, draw=draw, data=data):
                draw(ax, data, 1)

            shown, _ = stage.render(frame)
        assert differing_pixels(shown, fresh_pixels(frame, 1, (5, 3.5), 80)) <= STRAY_PIXELS, draw.__name__


def test_the_tolerance_notices_one_wrong_digit():
    a, b = (fresh_pixels(lambda ax, s=s: ax.set_title(s), 1, (5, 3.5), 80) for s in ("108 Hz", "100 Hz"))
    assert differing_pixels(a, b) > STRAY_PIXELS
