"""The FFT flow graphs, read back from the picture as a student would read them."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from dsplab import diagram
from tests.support.butterflies import labels, row_names, weights_as_drawn, wires

LAYOUTS = ["in-place", "natural-order", "constant-geometry"]
DECIMATIONS = ["time", "frequency"]
LIT, FAINT = "#D55E00", "#A0A0A0"


def matrix_as_drawn(ax):
    weights, right = weights_as_drawn(ax), max(end[0] for _, end, _ in wires(ax))
    return np.array([weights((right, row)) for row in np.argsort(row_names(ax, "X"))])


def dft_matrix(size):
    return np.fft.fft(np.eye(size))


@pytest.mark.parametrize("size", [2, 4, 8, 16, 32])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("decimation", DECIMATIONS)
def test_the_graph_as_drawn_computes_the_dft(ax, decimation, layout, size):
    assert diagram.butterflies(ax, size, decimation=decimation, layout=layout) is ax
    np.testing.assert_allclose(matrix_as_drawn(ax), dft_matrix(size), atol=1e-12)
    assert len(labels(ax, r"\$W.*")) == size // 2 * np.log2(size)


@pytest.mark.parametrize("values", [(), [range(8)]])
@pytest.mark.parametrize("decimation", DECIMATIONS)
def test_halving_gives_the_dft_over_n_whatever_is_lit(ax, decimation, values):
    diagram.butterflies(ax, 8, decimation=decimation, halved=True, values=values, stage=2, butterfly=3)
    np.testing.assert_allclose(matrix_as_drawn(ax), dft_matrix(8) / 8, atol=1e-12)
    assert len(labels(ax, r"X\[\d\]/8")) == 8


@pytest.mark.parametrize(
    "decimation, layout, scrambled",
    [("time", "in-place", "x"), ("frequency", "in-place", "X"), ("time", "natural-order", "")],
)
def test_which_end_is_bit_reversed(ax, decimation, layout, scrambled):
    diagram.butterflies(ax, 8, decimation=decimation, layout=layout)
    for letter in "xX":
        assert row_names(ax, letter) == ([0, 4, 2, 6, 1, 5, 3, 7] if letter == scrambled else list(range(8)))


def crossings(ax, stage, color=None):
    """The pairs of rows that the wires of a stage join."""
    return {(start[1], end[1]) for start, end, _ in wires(ax, color) if stage - 1 < start[0] < end[0] < stage}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_has_the_property_that_it_is_named_for(ax, layout):
    diagram.butterflies(ax, 16, layout=layout)
    stages = [crossings(ax, stage) for stage in (1, 2, 3, 4)]
    assert all(stage == stages[0] for stage in stages) == (layout == "constant-geometry")
    assert all((b, a) in stage for stage in stages for a, b in stage) == (layout == "in-place")


@pytest.mark.parametrize("decimation", DECIMATIONS)
def test_one_butterfly_is_lit_and_later_stages_fade(ax, decimation):
    rows = 1, 3
    diagram.butterflies(ax, 8, decimation=decimation, stage=2, butterfly=1)
    assert [crossings(ax, stage, LIT) for stage in (1, 2, 3)] == [set(), {(a, b) for a in rows for b in rows}, set()]
    assert [len(crossings(ax, stage, FAINT)) for stage in (1, 2, 3)] == [0, 0, 16]


def test_values_stand_in_their_column_and_row(ax):
    values = [[-0.0, 1e-17 - 1j, 2 + 1j, -32768], np.array([0.7071 - 2.5j, 3j, 1 - 1e-9j, 1234567]), list("abcd")]
    diagram.butterflies(ax, 4, values=values)
    boxed = {text.get_position(): text.get_text() for text in ax.texts if text.get_bbox_patch()}
    assert [[boxed[column, row] for row in range(4)] for column in range(3)] == [
        ["0", "−j", "2+j", "−32768"],
        ["0.71−2.5j", "3j", "1", "1234567"],
        ["a", "b", "c", "d"],
    ]


def test_a_lone_butterfly_takes_names(ax):
    diagram.butterflies(ax, 2, inputs=["P", "Q"], outputs=["P + WQ", "P − WQ"], twiddle="W")
    assert {text.get_text() for text in ax.texts} == {"P", "Q", "P + WQ", "P − WQ", "W", "−1"}


@pytest.mark.parametrize("decimation", DECIMATIONS)
def test_no_labels_collide_at_the_documented_width(decimation):
    figure = Figure(figsize=(9, 4.5))
    renderer = FigureCanvasAgg(figure).get_renderer()
    ax = diagram.butterflies(
        figure.add_axes((0, 0, 1, 1)), 8, decimation=decimation, values=np.full((4, 8), -8.88 - 8.88j)
    )
    boxes = [text.get_window_extent(renderer) for text in ax.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        ({"size": 12}, ValueError, "power of two, such as 16"),
        ({"size": 2**40}, ValueError, "from 2 to 32"),
        ({"size": 8.0}, TypeError, "whole number"),
        ({"decimation": "dit"}, ValueError, "'time', 'frequency'"),
        ({"layout": "pease"}, ValueError, "constant-geometry"),
        ({"stage": 3}, ValueError, "from 0 to 2"),
        ({"butterfly": 0}, ValueError, "give stage too"),
        ({"stage": 1, "butterfly": 2}, ValueError, "from 0 to 1"),
        ({"values": [1, 2, 3, 4]}, TypeError, r"as in \[x\]"),
        ({"values": 3}, TypeError, "list of columns"),
        ({"values": [[1, 2, 3]]}, ValueError, "4 rows, not 3"),
        ({"values": np.ones((4, 4))}, ValueError, "3 columns"),
        ({"values": np.ones((1, 4, 2))}, TypeError, "one number or a string"),
        ({"values": [[1, 2, 3, np.nan]]}, ValueError, "NaN"),
        ({"inputs": "abcd"}, TypeError, "inputs must be a list"),
        ({"outputs": ["a"]}, ValueError, "outputs must have"),
        ({"twiddle": "W"}, ValueError, "size must be 2"),
    ],
)
def test_bad_input_is_refused_before_anything_is_drawn(ax, arguments, error, words):
    with pytest.raises(error, match=words):
        diagram.butterflies(ax, **{"size": 4, **arguments})
    assert not ax.lines and not ax.texts
