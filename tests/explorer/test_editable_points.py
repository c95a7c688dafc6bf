"""Points that the reader can add and remove."""

import math
from itertools import combinations

import pytest

from dsplab import explore
from dsplab.explorer import points


def make(start=(0.5j,), most=3, y=(0, 1)):
    @explore(p=points("Pole", x=(-1, 1), y=y, step=0.05, most=most), figsize=(2, 2))
    def count(ax, p=start):
        return f"{len(p)} {p.dtype}"

    return count, count.controls["p"]


@pytest.mark.parametrize(("start", "y"), [((0.5j,), (0, 1)), ((), (0, 0))])
def test_the_button_adds_points_in_free_places_up_to_the_limit(start, y):
    explorer, control = make(start, y=y)
    adder = control.row.children[0]
    for _ in range(5):
        adder.click()
    assert explorer.readout == "3 complex128" and adder.disabled
    assert len(set(control.value)) == 3


def test_each_button_removes_its_own_point_down_to_none():
    explorer, control = make((0.1j, 0.2j, 0.3j))
    control.children[1].children[-1].click()
    assert control.value == ((0, 0.1), (0, 0.3)) and not control.row.children[0].disabled
    assert [(row.children[0].value, row.children[2].value) for row in control.children] == [
        ("Pole 1", 0.1),
        ("Pole 2", 0.3),
    ]
    for _ in range(2):
        control.children[0].children[-1].click()
    assert explorer.readout == "0 complex128"


def test_without_a_limit_there_are_no_buttons():
    _, control = make(most=None)
    assert not hasattr(control, "row") and len(control.children[0].children) == 3


@pytest.mark.parametrize(("most", "message"), [(0, "whole number"), (2.5, "whole number"), (1, "at most 1")])
def test_a_bad_limit_is_refused(most, message):
    with pytest.raises(ValueError, match=message):
        make((0.1j, 0.2j), most)


def test_new_points_land_clear_of_those_of_every_control():
    ranges = {"x": (-1.2, 1.2), "y": (0, 1.2), "step": 0.01, "most": 4}

    @explore(poles=points("Pole", **ranges), zeros=points("Zero", **ranges), figsize=(4, 4))
    def plane(ax, poles=(), zeros=()):
        ax.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5))

    for name in ["poles", "zeros"] * 4:
        plane.controls[name].add()
    pixels = [(400 * handle["x"], 400 * handle["y"]) for handle in plane._picture.handles]
    assert len(pixels) == 8 and min(math.dist(*pair) for pair in combinations(pixels, 2)) > 40
