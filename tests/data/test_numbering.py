"""A channel's number never changes its meaning in silence, and an axis or a heading is never the signal."""

import numpy as np
import pandas as pd
import pytest
from scipy import io, signal

from dsplab import data
from tests.data.test_lookalikes import NOISE, SINE, TIMES, saved
from tests.data.test_text import load

COUNTS = np.arange(600) % 256


@pytest.mark.parametrize(
    ("suffix", "axis"), [("npy", TIMES), ("mat", TIMES), ("npy", np.arange(600)), ("csv", COUNTS)], ids=range(4)
)
def test_a_number_that_counted_the_axis_warns_or_keeps_its_meaning(tmp_path, suffix, axis):
    path = saved(tmp_path, suffix, np.c_[axis, NOISE, SINE])
    with pytest.warns(UserWarning, match="In dsplab 0.1.0 it gave .* give channel=0") as caught:
        assert data.load(path, 250, 1)[0].tolist() == SINE.tolist()
    assert caught[0].filename == __file__
    assert data.load(path, 250, 0)[0].tolist() == NOISE.tolist()
    assert data.load(path, 250, 2)[0].tolist() == SINE.tolist()
    with pytest.raises(ValueError, match="does not pick"):
        data.load(path, 250, 3)


def test_a_name_or_a_rate_from_the_times_leaves_no_doubt(tmp_path):
    path = saved(tmp_path, "npy", np.c_[TIMES, NOISE, SINE])
    assert data.load(path, 250, "[1]")[0].tolist() == NOISE.tolist()
    assert data.load(path, channel=1)[0].tolist() == SINE.tolist()


def test_a_temperature_that_had_no_number_warns(tmp_path):
    io.savemat(tmp_path / "a.mat", {"fs": 250, "T": 20 + SINE, "p": NOISE})
    with pytest.warns(UserWarning, match="gives 'T'.* it gave 'p'.* give channel=1"):
        data.load(tmp_path / "a.mat", channel=0)


@pytest.mark.parametrize(("name", "axis"), [("X", TIMES), ("Sample Index", COUNTS), ("packet", np.arange(600))])
def test_so_does_a_heading_that_was_a_channel(tmp_path, name, axis):
    text = pd.DataFrame({name: axis, "a": NOISE, "b": SINE}).to_csv(index=False)
    with pytest.warns(UserWarning, match="gives 'b'.* it gave 'a'"):
        load(tmp_path, text, fs=250, channel=1)


@pytest.mark.parametrize(("name", "axis"), [("time", TIMES), ("", TIMES), ("n", np.arange(600))])
def test_but_not_one_that_never_was(tmp_path, name, axis):
    text = pd.DataFrame({name: axis, "a": NOISE, "b": SINE}).to_csv(index=False)
    assert load(tmp_path, text, fs=250, channel=1)[0].tolist() == SINE.tolist()


@pytest.mark.parametrize("style", ["%.3f", "%.18e"])
def test_the_heading_of_pandas_saved_again_as_decimals(tmp_path, style):
    def read(rows, channel=0):
        np.savetxt(tmp_path / "a.csv", rows, style, ",")
        return data.load(tmp_path / "a.csv", 250, channel)[0]

    for columns in ([NOISE, -NOISE], [SINE, -SINE], [NOISE, SINE, NOISE]):
        with pytest.raises(ValueError, match="line 1 .* could be samples, or the heading"):
            read(np.vstack([range(len(columns)), np.column_stack(columns)]))
    assert read(np.vstack([[0, 1], np.c_[TIMES, NOISE]])) == pytest.approx(NOISE, abs=1e-3)

    assert read(np.c_[TIMES, np.r_[1, NOISE[1:]]])[0] == 1
    for phase in (1.3 * np.arange(600), 500 * TIMES**2, 100 * TIMES + 100 * TIMES**2):
        assert read(np.c_[np.sin(phase), np.cos(phase)], 1) == pytest.approx(np.cos(phase), abs=1e-3)
    assert len(read(np.c_[np.r_[0, NOISE[1:]], signal.unit_impulse(600)])) == 600


@pytest.mark.parametrize("axis", [np.arange(600), COUNTS, TIMES], ids=["counts", "wrapping", "times"])
@pytest.mark.parametrize(("heading", "filled"), [("", 0), ("n,v\n", 0), ("", 50)])
def test_an_axis_beside_an_empty_column_is_no_signal(tmp_path, axis, heading, filled):
    cells = [*NOISE[:filled], *[""] * (600 - filled)]
    rows = "".join(f"{each},{cell}\n" for each, cell in zip(axis, cells, strict=True))
    with pytest.raises(ValueError, match="looks like row numbers or times"):
        load(tmp_path, heading + rows, fs=250)


def test_but_a_ramp_alone_or_by_name_is_and_so_are_samples_with_a_comma_after_each(tmp_path):
    for heading, x, end in (("", COUNTS, ""), ("signal,\n", COUNTS, ","), ("", NOISE, ",")):
        assert load(tmp_path, heading + "".join(f"{each}{end}\n" for each in x), fs=250)[0].tolist() == x.tolist()
