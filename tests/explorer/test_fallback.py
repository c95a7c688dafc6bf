"""With a Matplotlib whose internals have changed, an explorer is slower, and otherwise the same."""

import ast
import re
import sys
from importlib import import_module

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from dsplab import audio, explore
from dsplab._core.course import PACKAGE
from dsplab.explorer import _fast, points
from dsplab.explorer._fast import renderer, snapshot, trial
from dsplab.explorer._fast.backdrop import Backdrop
from dsplab.explorer._fast.fingerprint import Fingerprinter
from dsplab.explorer._fast.underlay import Underlay
from tests.support.pictures import differing_pixels, fresh_pixels, pixels

SMALL = (2.5, 2)
FAST = PACKAGE / "explorer" / "_fast"


@pytest.fixture
def new_trial():
    trial.find_fault.cache_clear()
    yield
    trial.find_fault.cache_clear()


@pytest.fixture
def rename(new_trial, monkeypatch, tmp_path):
    """To change a name in our source is to meet a Matplotlib that has changed it in its own."""

    def change(old, new):
        paths = [path for path in FAST.glob("*.py") if path.stem not in ("__init__", "trial")]
        for path, module in [(path, import_module(f"{_fast.__name__}.{path.stem}")) for path in paths]:
            changed = re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", new, path.read_text(encoding="utf-8"))
            (tmp_path / path.name).write_text(changed, encoding="utf-8")
            monkeypatch.delitem(sys.modules, module.__name__)
            monkeypatch.delattr(_fast, path.stem)
        monkeypatch.setattr(_fast, "__path__", [str(tmp_path)])

    return change


def pole(ax, k=1, p=(0.5 + 0.5j,)):
    ax.plot(np.real(p), np.imag(p), "x", label=f"pole {k}")
    ax.set(xlim=(-k, k), ylim=(-1, 1), xticks=[0.5], yticks=[0.5], title=f"k = {k}")
    ax.legend(loc="lower left")
    audio.play(np.zeros(8), 8000, label="Hush")
    return f"{k} {p[0]}"


def make():
    return explore(k=(1, 3), p=points("Pole", x=(-1, 1), y=(-1, 1), step=0.1), figsize=SMALL)(pole)


def assert_works(explorer):
    """The picture, the readout, the sounds, and a point that is dragged after the limits have changed."""
    (before,) = explorer._picture.handles
    explorer.set(k=2)
    (after,) = explorer._picture.handles
    assert after["y"] == pytest.approx(before["y"]) and after["x"] < before["x"]
    explorer._picture.drag = {"control": "p", "index": 0, "x": before["x"], "y": before["y"]}
    assert (explorer.error, explorer.readout, explorer._picture.sounds) == ("", "2 (1+0.5j)", ["Hush"])
    fresh = fresh_pixels(lambda ax: pole(ax, 2, [1 + 0.5j]), 1, SMALL)
    assert differing_pixels(pixels(explorer.frame), fresh) == 0


def test_this_matplotlib_gets_fast_frames():
    assert_works(explorer := make())
    assert (explorer._stage.why_fresh, explorer._stage.full_draws) == ("", 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("matplotlib.ft2font", "matplotlib._gone", "ModuleNotFoundError"),
        ("_twinned_axes", "_gone", "AttributeError"),
        ("_originalPosition", "_gone", "AttributeError"),
        ("_layout_engine", "_gone", "AttributeError"),
        ("apply_aspect", "_gone", "AttributeError"),
        ("_update_methods()", "_update_methods(1)", "TypeError"),
    ],
)
def test_a_module_name_or_signature_that_has_changed(rename, old, new, cause):
    rename(old, new)
    assert_works(explorer := make())
    assert cause in explorer._stage.why_fresh


@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [
        (snapshot.Snapshot, "_changed_containers", lambda self: []),
        (Fingerprinter, "take", lambda self, live: 0),
        (Fingerprinter, "take_of", lambda self, artist, known: 0),
        (Underlay, "restore", lambda self, _: None),
        (renderer._Tap, "_note", lambda self, method, *args, **kwargs: method(*args, **kwargs)),
    ],
)
def test_a_wrong_frame_without_an_error(new_trial, monkeypatch, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    assert_works(explorer := make())
    assert "differs from a fresh figure" in explorer._stage.why_fresh


@pytest.mark.parametrize(("owner", "name"), [(Backdrop, "__init__"), (snapshot.Snapshot, "rewind")])
def test_a_fault_that_the_trial_did_not_meet(monkeypatch, owner, name):
    explorer = make()
    monkeypatch.setattr(owner, name, lambda: None)
    assert_works(explorer)
    assert "TypeError" in explorer._stage.why_fresh


def test_a_fault_that_shows_inside_the_drawing_function(monkeypatch):
    explorer = make()
    monkeypatch.setattr(snapshot.Snapshot, "rewind", lambda self: vars(self._figure.axes[0]).pop("_get_lines", None))
    assert_works(explorer)
    assert "_get_lines" in explorer._stage.why_fresh


@pytest.mark.parametrize(
    ("fault", "words", "runs"),
    [
        (lambda ax: ax.nonsense, "AttributeError", 1),
        (lambda ax: __import__("nonsense"), "ModuleNotFoundError", 1),
        (lambda ax: ax.plot([1], [1, 2]), "same first dimension", 2),
        (lambda ax: ax.xaxis.set_major_formatter(lambda x, _: 1 / 0), "ZeroDivisionError", 2),
    ],
)
def test_the_functions_own_error_is_shown_and_frames_stay_fast(fault, words, runs):
    calls = []

    @explore(k=(0, 1), figsize=SMALL)
    def draw(ax, k=0):
        calls.append(k)
        if k:
            fault(ax)

    draw.set(k=1)
    assert words in draw.error
    draw.set(k=0)
    assert (draw.error, draw._stage.why_fresh, calls.count(1)) == ("", "", runs)


def test_noise_is_no_fault_and_the_function_runs_once_for_a_frame():
    rng, calls = np.random.default_rng(0), []
    explorer = explore(k=(0, 1), figsize=SMALL)(lambda ax, k=0: calls.append(ax.plot(rng.random(9))))
    explorer.set(k=1)
    assert (len(calls), explorer._stage.why_fresh) == (2, "")


def test_fresh_frames_keep_the_rules(monkeypatch):
    import matplotlib.pyplot as plt

    monkeypatch.setattr(trial, "find_fault", lambda: "it has changed")
    faults = [None, lambda ax: plt.plot([1]), lambda ax: ax.figure.set_size_inches(9, 9), lambda ax: 1 / 0]

    @explore(k=(0, 3), panels="AB", figsize=SMALL)
    def draw(axes, k=0):
        axes["B"].text(0.9, 0.5, "takes no margin")
        if k:
            faults[k](axes["A"])

    first = draw.frame
    assert differing_pixels(pixels(first), fresh_pixels(draw._function, "AB", SMALL)) == 0
    for k, words in enumerate(["not through pyplot", "size is fixed", "ZeroDivisionError"], 1):
        draw.set(k=k)
        assert words in draw.error
    draw.reset()
    assert (draw.error, draw.frame) == ("", first) and "it has changed" in draw._stage.why_fresh
    with pytest.raises(TypeError, match="nonsense"):
        explore(subplots={"nonsense": 1})(lambda ax: None)


def names_in(path):
    """The dotted names that a file imports, and the attributes and strings that it uses, other than its own."""
    imported, used = set(), set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            imported |= {".".join(filter(None, [getattr(node, "module", ""), each.name])) for each in node.names}
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self":
            used.add(node.attr)
        elif isinstance(node, ast.Constant):
            used.add(node.value)
    return imported, used


def test_only_the_fast_folder_uses_matplotlibs_internals():
    canvas = FigureCanvasAgg(Figure())
    ax = canvas.figure.subplots()
    parts = [canvas, canvas.get_renderer(), canvas.figure, ax, ax.xaxis, ax.title, ax.patch, *ax.plot([], label="a")]
    private = {name for part in [*parts, ax.legend()] for name in dir(part) if re.match("_[a-z]", name)}
    private -= {"_repr_html_"}  # IPython's, which a figure has too
    assert {"_children", "_render_lock", "_update_ticks"} <= private & set().union(
        *(names_in(path)[1] for path in FAST.glob("*.py"))
    )
    for path in PACKAGE.rglob("*.py"):
        imported, used = names_in(path)
        draws = path.parent.name == "explorer" or any(name.startswith(("matplotlib", "mpl_")) for name in imported)
        if FAST in path.parents or not draws:
            continue
        assert not used & private, path
        assert not [name for name in imported if re.match(r"(matplotlib|mpl_toolkits).*\._[a-z]", name)], path
        assert not [name for name in imported if re.match(r".*\._fast\.(?!trial\.|RENDER_LOCK)", name)], path
