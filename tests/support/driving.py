"""Drives every explorer of a notebook. It runs in the notebook's kernel, and raises on a fault."""

import ipywidgets as widgets
import numpy as np

from dsplab.audio import _player
from dsplab.explorer import Explorer
from dsplab.explorer._points import Points
from tests.support.pictures import STRAY_PIXELS, differing_pixels, fresh_pixels, pixels

RANDOM_SETTINGS = 8


def positions(control):
    """Every value that a control can take; for points, the corners of their range and a few between."""
    if isinstance(control, Points):
        (left, right), (bottom, top) = control.ranges
        grid = [(x, y) for x in np.linspace(left, right, 5) for y in np.linspace(bottom, top, 5)]
        return [(pair,) * len(control.value) for pair in grid]
    if isinstance(control, widgets.Checkbox | widgets.ToggleButton):
        return [False, True]
    if hasattr(control, "options"):
        return list(control._options_values)
    steps = np.append(np.arange(control.min, control.max - control.step / 1000, control.step), control.max)
    return (control.base**steps if isinstance(control, widgets.FloatLogSlider) else steps).tolist()


def ends(control):
    values = positions(control)
    return values if hasattr(control, "options") and len(values) <= 12 else [values[0], values[-1]]


def random_position(control, rng):
    values = positions(control)
    if isinstance(control, Points):
        return [values[rng.integers(len(values))][0] for _ in control.value]
    return values[rng.integers(len(values))]


def visit(explorer, name, setting):
    explorer.set(**{**explorer._defaults, **setting})
    assert not explorer.error, f"{name} at {setting}: {explorer.error}"
    if explorer._clips:
        _player.encode(explorer._clips)
    return explorer.frame


def assert_fresh(explorer, name):
    def draw(axes):
        with _player.collecting():
            explorer._function(axes, **explorer._arguments())

    fresh = fresh_pixels(draw, explorer._panels, explorer._figsize, **explorer._subplots)
    assert differing_pixels(pixels(explorer.frame), fresh) <= STRAY_PIXELS, f"{name} differs from a fresh figure"


def drive(name, explorer):
    assert explorer._function.__doc__, f"{name} needs a docstring, which is its alt text"
    rng = np.random.default_rng(0)
    shown = {key: control for key, control in explorer.controls.items() if isinstance(control, widgets.DOMWidget)}
    first = visit(explorer, name, {})
    for ax in explorer._stage.panels:
        assert not ax.axison or ax.get_xlabel() or ax.get_ylabel(), f"{name} has a panel without labels"
    for key, control in shown.items():
        assert control.description != key, f"{name}: the control {key} needs a label, with its unit"
        if isinstance(control.value, float):
            on_a_step = np.isclose(positions(control), control.value).any()
            assert on_a_step, f"{name}: the default of {key} is between two steps, so the browser would move it"
        frames = {visit(explorer, name, {key: value}) for value in ends(control)}
        assert frames != {first}, f"{name}: the control {key} does not change the picture"
    for end in (0, -1):
        visit(explorer, name, {key: positions(control)[end] for key, control in shown.items()})
    for _ in range(RANDOM_SETTINGS):
        visit(explorer, name, {key: random_position(control, rng) for key, control in shown.items()})
    assert_fresh(explorer, name)
    assert visit(explorer, name, {}) == first, f"{name} does not come back to its first picture"


def drive_all(namespace, expected):
    explorers = {name: value for name, value in namespace.items() if isinstance(value, Explorer) and name[0] != "_"}
    assert len(explorers) == expected, f"{expected} explorer cells, but these names: {list(explorers)}"
    for name, explorer in explorers.items():
        drive(name, explorer)
