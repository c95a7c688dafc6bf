"""How an explorer responds, without a browser."""

import gc
import io
import sys
import threading
from collections import Counter

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
import pytest
import soundfile

from dsplab import audio, explore
from dsplab.explorer import Explorer, _encoding, choice, points, slider, stepper, switch
from dsplab.explorer._fast import backdrop, painter, renderer
from tests.support.pictures import differing_pixels, fresh_pixels, pixels

SMALL = (3, 2)


def test_the_frame_is_a_png_of_the_current_setting():
    def draw(ax, f=1):
        ax.plot(np.sin(f * np.arange(20)))

    explorer = explore(f=(1, 5), figsize=SMALL)(draw)
    explorer.controls["f"].value = 3
    assert differing_pixels(pixels(explorer.frame), fresh_pixels(lambda ax: draw(ax, 3), 1, SMALL)) == 0


def test_the_png_writer_works_without_isal(monkeypatch):
    image = np.random.default_rng(0).integers(0, 256, (5, 7, 4), dtype=np.uint8)
    monkeypatch.setattr(_encoding, "_deflate", _encoding.zlib)
    np.testing.assert_array_equal(pixels(_encoding.encode_png(image)), image)


def test_a_local_browser_gets_runs_that_decode_to_the_frame():
    @explore(k=(0, 2), figsize=(5, 4))
    def draw(ax, k=0):
        ax.plot([0, k])
        if k == 2:
            ax.figure.figimage(np.random.default_rng(0).random((400, 500)))

    draw._picture.is_local = True
    draw.set(k=1)
    runs = np.frombuffer(draw._picture.frame, np.uint8, offset=12).reshape(-1, 4)
    decoded = np.repeat(runs[:, :3], runs[:, 3].astype(int) + 1, axis=0).reshape(400, 500, 3)
    np.testing.assert_array_equal(decoded, pixels(draw.frame)[..., :3])
    draw.set(k=2)
    assert draw._picture.frame == draw.frame, "noise is sent as a PNG"


@pytest.mark.parametrize(("panels", "shape"), [(1, ()), (3, (3,)), ((1, 2), (2,)), ((2, 2), (2, 2))])
def test_axes_are_what_subplots_gives(panels, shape):
    assert explore(panels=panels)(lambda axes: str(np.shape(axes))).readout == str(shape)


def test_a_mosaic_gives_a_dict():
    assert explore(panels="AB;CC")(lambda axes: "".join(axes)).readout == "ABC"


def test_controls_are_written_as_for_interact():
    own = widgets.IntSlider(7, description="Mine")

    @explore(a=(0.0, 1.0, 0.001), b=["x", "y"], c=[("one", 1), ("two", 2)], d=own, e=widgets.fixed(9), figsize=SMALL)
    def draw(ax, d, e, a=0.25, b="y", c=2, flag=True, k=(1, 5), constant=None):
        return f"{a} {b} {c} {d} {e} {flag} {k} {constant}"

    assert draw.readout == "0.25 y 2 7 9 True 3 None"
    assert draw.controls["d"] is own and draw.controls["a"].readout_format == ".3f"
    assert isinstance(draw.controls["flag"], widgets.Checkbox) and "constant" not in draw.controls


def test_labeled_controls():
    @explore(
        f=slider("Cutoff (Hz)", 20, 20000, log=True),
        g=slider("Gain", 0, 1, 0.1),
        k=stepper("Stage", 0, 2),
        w=choice("Window", {"Hann": "hann", "None": None}),
        on=switch("Filter"),
        figsize=SMALL,
    )
    def draw(ax, f=440, g=0.2, k=1, w=None, on=True):
        return f"{f} {g} {k} {w} {on}"

    assert draw.readout == "440.0 0.2 1 None True"
    log = draw.controls["f"]
    steps = (np.log10(440) - log.min) / log.step
    assert steps == pytest.approx(round(steps))
    draw.set(g=0.1 + 0.2, w="hann", f=1e9)
    for _ in range(3):
        draw.controls["k"].forward.click()
    assert draw.readout == "20000.0 0.3 2 hann True"
    draw.controls["k"].back.click()
    assert draw.controls["k"].value == 1
    draw.reset()
    assert draw.readout == "440.0 0.2 1 None True"


def test_what_interact_accepts_is_accepted():
    explorer = explore(a=widgets.fixed(3), b=False, c=(1, 5))(lambda ax, a=1, b=True, c=None: f"{a} {b} {c}")
    assert explorer.readout == "3 False 3"


def test_a_choice_may_hold_arrays_and_filters():
    options = {"box": np.ones(4), "hann": np.hanning(4), "filter": (np.ones(2), np.ones(3))}
    explorer = explore(w=choice("Window", options), figsize=SMALL)(lambda ax, w=options["hann"]: str(w[0]))
    assert explorer.readout == "0.0"
    explorer.controls["w"].label = "filter"
    assert explorer.readout == "[1. 1.]"
    explorer.reset()
    assert explorer.readout == "0.0"


def test_a_figure_that_a_running_cell_makes_is_not_taken_for_the_explorers():
    import matplotlib.pyplot as plt

    explorer = explore(k=(0, 1), figsize=SMALL)(lambda ax, k=0: k and plt.figure("the cell's"))
    move = threading.Thread(target=explorer.set, kwargs={"k": 1})
    move.start()
    move.join()
    assert not explorer.error and plt.fignum_exists("the cell's")
    assert "not through pyplot" in explore(lambda ax: plt.plot([1])).error
    plt.close("the cell's")


def test_set_draws_once():
    calls = []
    explorer = explore(a=(0, 9), b=(0, 9), figsize=SMALL)(lambda ax, a=0, b=0: calls.append((a, b)))
    explorer.set(a=1, b=2)
    assert calls == [(0, 0), (1, 2)]
    with pytest.raises(ValueError, match="the controls are a, b"):
        explorer.set(c=1)


def test_moves_during_a_frame_collapse_to_the_last():
    drawn, started, finish = [], threading.Event(), threading.Event()

    @explore(k=(0, 100), figsize=SMALL)
    def slow(ax, k=0):
        drawn.append(k)
        if k == 1:
            started.set()
            finish.wait(60)

    first_move = threading.Thread(target=setattr, args=(slow.controls["k"], "value", 1))
    first_move.start()
    started.wait(60)
    for value in range(2, 101):
        slow.controls["k"].value = value
    finish.set()
    first_move.join()
    assert drawn == [0, 1, 100]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda ax: 1 / 0, "ZeroDivisionError"),
        (lambda ax: (ax.twinx().set_yscale("log"), sys.exit()), "SystemExit"),
        (lambda ax: ax.set_title(r"$\nonsense$"), "ValueError"),
        (lambda ax: ax.set_xlabel(r"$\nonsense$"), "ValueError"),
        (lambda ax: __import__("matplotlib.pyplot").pyplot.plot([1]), "not through pyplot"),
        (lambda ax: ax.figure.set_size_inches(9, 9), "figsize"),
    ],
)
def test_an_exception_is_a_sentence_and_the_next_move_recovers(fault, words):
    @explore(k=(0, 2), figsize=SMALL)
    def draw(ax, k=0):
        ax.plot([0, 1])
        if k == 1:
            fault(ax)

    good = draw.frame
    draw.set(k=1)
    assert words in draw.error and "\n" not in draw.error and "Traceback" not in draw.error
    draw.set(k=2)
    assert (draw.error, draw.frame) == ("", good)


def test_an_explorer_whose_first_frame_fails_still_works():
    explorer = explore(k=(0, 2), figsize=SMALL)(lambda ax, k=0: str(1 / k))
    assert "ZeroDivisionError" in explorer.error
    explorer.set(k=2)
    assert (explorer.readout, explorer.error) == ("0.5", "")


def test_global_matplotlib_state_is_left_alone():
    with mpl.rc_context({"axes.grid": False}):
        before = dict(mpl.rcParams)
        assert explore(figsize=SMALL)(lambda ax: str(mpl.rcParams["axes.grid"])).readout == "True"
        assert dict(mpl.rcParams) == before


def test_dragging_maps_the_pointer_to_data_on_a_log_axis():
    @explore(p=points("Corner", x=(1, 1000), y=(-40, 0), step=1, panel="B"), panels="AB")
    def draw(axes, p=((10, -10), (100, -20))):
        axes["B"].set(xscale="log", xlim=(1, 1000), ylim=(-40, 0))
        return str(p.tolist())

    first, second = draw._picture.handles
    beyond = {key: 2 * second[key] - first[key] for key in "xy"}
    draw._picture.drag = {"control": "p", "index": 0, **beyond}
    assert draw.readout == "[[1000.0, -30.0], [100.0, -20.0]]"
    draw._picture.drag = {"control": "p", "index": 1, "x": 0, "y": 0}
    assert draw.controls["p"].value[1] == (1, 0)


def test_complex_points_can_be_typed_nudged_added_and_removed():
    @explore(p=points("Pole", x=(-1, 1), y=(0, 1), step=0.05), figsize=SMALL)
    def draw(ax, p=(0.5 + 0.5j,)):
        return str(p.tolist())

    control = draw.controls["p"]
    control.children[0].children[1].value = -0.25
    control.nudge(0, 0, 2)
    assert draw.readout == "[(-0.25+0.6j)]" and control.children[0].children[2].value == 0.6
    control.value = [0.1j, 5]
    assert draw.readout == "[0.1j, (1+0j)]" and len(draw._picture.handles) == len(control.children) == 2
    control.value = []
    assert (draw.readout, draw._picture.handles) == ("[]", [])


def test_sound_is_made_only_on_request_and_follows_the_controls(monkeypatch):
    made, sent = [], []

    @explore(level=(0.0, 0.5), figsize=SMALL)
    def draw(ax, level=0.1):
        audio.play({"quiet": np.zeros(8), "tone": lambda: made.append(level) or np.full(8, level)}, 8000)

    monkeypatch.setattr(draw._picture, "send", lambda message, buffers: sent.append((message, buffers)))
    draw.set(level=0.25)
    assert (draw._picture.sounds, made) == (["quiet", "tone"], [])
    draw._on_message(None, {"type": "sound", "index": 1}, [])
    assert soundfile.read(io.BytesIO(sent[0][1][0]))[0] == pytest.approx(0.25, abs=1e-4)


def test_a_sound_that_cannot_be_played_is_a_sentence(monkeypatch):
    sent = []
    explorer = explore(figsize=SMALL)(lambda ax: audio.play([np.nan], 8000))
    monkeypatch.setattr(explorer._picture, "send", lambda message, buffers: sent.append((message["note"], buffers)))
    explorer._on_message(None, {"type": "sound", "index": 0}, [])
    assert sent == [("This setting cannot be played: the sound contains NaN or infinity.", [])]


def test_a_dense_screen_gets_more_pixels():
    explorer = explore(figsize=SMALL)(lambda ax: None)
    explorer._picture.pixel_ratio = 2
    assert pixels(explorer.frame).shape == (400, 600, 4)


def test_closing_releases_every_widget():
    before = set(widgets.widgets.widget._instances)
    explorer = explore(k=stepper("K", 0, 3), p=points("P", x=(0, 1), y=(0, 1)))(lambda ax, k=0, p=(0.5j,): None)
    explorer.close()
    explorer.close()
    assert set(widgets.widgets.widget._instances) == before


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: explore(g=(0, 1))(lambda ax, f=1: None), "no such parameter"),
        (lambda: explore(f=(0, 1))(lambda f=1: None), "first parameter receives the axes"),
        (lambda: explore()(lambda ax, f: None), "needs a control or a default"),
        (lambda: explore(f=(0, 5))(lambda ax, f=9: None), "not a value that its control can take"),
        (lambda: explore(f=slider("F", 0, 5))(lambda ax, f=0.5: None), "not a value that its control can take"),
        (lambda: explore(f=choice("F", ["ab"]))(lambda ax, f="c": None), "not a value"),
        (lambda: explore(f=object())(lambda ax, f=1: None), "does not describe a control"),
        (lambda: explore(panels=10**6)(lambda ax: None), "between 1 and 36"),
        (lambda: explore(panels=2.5)(lambda ax: None), "panels must be a count"),
        (lambda: explore(figsize=(800, 600))(lambda ax: None), "in inches"),
        (lambda: explore(p=points("P", x=(0, 1), y=(0, 1), panel=3))(lambda ax, p=(0j,): None), "no panel 3"),
        (lambda: explore(p=points("P", x=(0, 1), y=(0, 1)))(lambda ax, p=(2j,): None), "must lie within"),
        (lambda: explore((0, 1)), "decorates a function"),
        (lambda: slider("F", 5, 1), "from a low to a higher"),
        (lambda: slider(0, 1, 0.1), "is its label"),
        (lambda: slider("F", 0, 1, log=True), "above zero"),
        (lambda: stepper("K", 0, 1.5), "counts in integers"),
        (lambda: choice("W", []), "no options"),
    ],
)
def test_a_badly_written_explorer_says_what_is_wrong(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()


def test_nothing_accumulates_as_the_controls_move(monkeypatch):
    """Counts live objects, which is exact. With small caches, a few moves fill them all and turn them over.

    Each move has a new legend and new places for its text, and each tenth has new limits. The words themselves
    recur, as Matplotlib caches the sizes of up to 4,096.
    """
    monkeypatch.setattr(renderer, "_TEXTS_KEPT", 4)
    monkeypatch.setattr(renderer, "_GLYPHS_KEPT", 8)
    monkeypatch.setattr(backdrop, "_LEGENDS_KEPT", 2)
    monkeypatch.setattr(painter, "_BACKDROPS_KEPT", 3)

    @explore(k=(0, 200), figsize=SMALL)
    def draw(ax, k=0):
        ax.plot([0, k], label="line", linewidth=1 + k / 100)
        ax.text(k / 200, 1, f"move {k % 5}")
        ax.set(xlim=(0, 1), ylim=(0, 200 + k // 10), xticks=[], yticks=[0], title=f"move {k % 5}")
        ax.legend(loc="upper left")
        if k % 20 == 7:
            ax.twinx().set_yticks([])

    def objects_after(moves):
        for k in moves:
            draw.controls["k"].value = k
        for _ in range(4):  # each pass stops tracking one more level of nested tuples
            gc.collect()
        counts = Counter(type(each).__name__ for each in gc.get_objects())
        # Python's isinstance remembers classes, each by a weak reference with a built-in callback.
        counts["ReferenceType"] -= counts.pop("builtin_function_or_method", 0)
        return counts

    warm = objects_after(range(40))
    gained = objects_after(range(40, 120)) - warm
    assert gained.total() < 20, gained
    assert (draw.error, draw._stage.why_fresh) == ("", "")


def test_a_move_from_the_browser_is_echoed_after_its_frame(monkeypatch):
    explorer, sent = Explorer(lambda ax, volts=1: f"{volts} V", {"volts": (0, 5)}), []
    control = explorer.controls["volts"]
    monkeypatch.setattr(type(control.comm), "send", lambda comm, data, **_: sent.append(data))
    control.set_state({"value": 3})
    assert sent[0]["state"]["readout"] == "3 V"
    assert [(each["method"], each["state"]) for each in sent[1:]] == [("echo_update", {"value": 3})]
