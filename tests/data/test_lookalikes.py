"""Headings that look like samples, axes that look like signals, and the reverse."""

import numpy as np
import pandas as pd
import pytest
from scipy import io

from dsplab import data
from tests.data.test_text import T, X, commas, load, table

NOISE = np.random.default_rng(1).normal(size=600)
SINE = np.sin(0.1 * np.arange(600))
TIMES = np.arange(600) / 250


@pytest.mark.parametrize("x", [NOISE, NOISE.round(3), SINE, SINE.round(4), (500 + 20 * NOISE).astype(int)])
@pytest.mark.parametrize(
    "options", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}, {"index": True}, {"quoting": 1}], ids=str
)
def test_the_heading_of_pandas_is_no_sample(tmp_path, x, options):
    for columns in ([x, -x], [x, -x, x]):
        text = pd.DataFrame(np.column_stack(columns)).to_csv(**{"index": False} | options)
        assert load(tmp_path, text, fs=250, channel=1)[0].tolist() == (-x).tolist()
    x_again, fs = load(tmp_path, pd.DataFrame(np.c_[TIMES, x]).to_csv(**{"index": False} | options), channel=0)
    assert (x_again.tolist(), fs) == (x.tolist(), 250)


@pytest.mark.parametrize("x", [NOISE, SINE, SINE.round(4)])
def test_nor_is_it_over_a_lone_column(tmp_path, x):
    assert load(tmp_path, pd.Series(x).to_csv(index=False), fs=250)[0].tolist() == x.tolist()


@pytest.mark.parametrize(
    "columns",
    [
        [TIMES, np.cos(0.1 * np.arange(600))],
        [np.sin(1.3 * np.arange(600)), np.cos(1.3 * np.arange(600))],
        [SINE],
        [[0, 1, 0, 1], [1, 1, 1, 0]],
    ],
)
def test_samples_that_happen_to_be_0_and_1_are_kept(tmp_path, columns):
    np.savetxt(tmp_path / "a.txt", np.column_stack(columns), "%g", "\t")
    x, _ = data.load(tmp_path / "a.txt", 250, channel=len(columns) - 1)
    assert x == pytest.approx(columns[-1], abs=1e-5)


@pytest.mark.parametrize("text", ["0,1\n3,-2\n-1,4\n2,2\n", table("{x}", "0\n")])
def test_where_it_could_be_either_it_asks(tmp_path, text):
    with pytest.raises(ValueError, match="line 1 .* could be samples, or the heading"):
        load(tmp_path, text, fs=250, channel=0)


def saved(tmp_path, suffix, array):
    path = tmp_path / f"a.{suffix}"
    write = {"npy": np.save, "csv": lambda *given: np.savetxt(*given, delimiter=",")}
    write.get(suffix, lambda path, array: io.savemat(path, {"data": array}))(path, array)
    return path


@pytest.mark.parametrize("suffix", ["npy", "mat", "csv"])
def test_a_first_column_of_times_or_counts_is_no_channel(tmp_path, suffix):
    for channel in (None, 0, 1):
        x, fs = data.load(saved(tmp_path, suffix, np.c_[TIMES, NOISE]), channel=channel)
        assert (x.tolist(), fs) == (NOISE.tolist(), 250)
    for counts in (np.arange(600), np.arange(600) % 256, np.arange(200, 800) % 512, np.arange(600) % 250):
        assert data.load(saved(tmp_path, suffix, np.c_[counts, NOISE, SINE]), 250, 0)[0].tolist() == NOISE.tolist()
    for axis, message in ((TIMES, "uneven"), (np.arange(600) % 256, "samples are missing")):
        with pytest.raises(ValueError, match=message):
            data.load(saved(tmp_path, suffix, np.delete(np.c_[axis, NOISE], range(300, 305), axis=0)), channel=0)


def test_a_named_counter_that_wraps(tmp_path):
    text = "%Sample Rate = 250 Hz\nSample Index, EXG 0\n" + "".join(f"{n % 256}, {x}\n" for n, x in enumerate(NOISE))
    assert load(tmp_path, text, channel=0)[0].tolist() == NOISE.tolist()


@pytest.mark.parametrize("heat", [20 + NOISE, 20 + np.sqrt(TIMES), np.linspace(20, 25, 600)])
def test_a_temperature_is_no_time(tmp_path, heat):
    io.savemat(tmp_path / "a.mat", {"t": TIMES, "T": heat})
    io.savemat(tmp_path / "b.mat", {"fs": 250, "T": heat, "x": NOISE})
    pd.DataFrame({"t": TIMES, "T": heat}).to_csv(tmp_path / "c.csv", index=False)
    for name, channel in (("a.mat", None), ("a.mat", "T"), ("b.mat", "T"), ("c.csv", None)):
        x, fs = data.load(tmp_path / name, channel=channel)
        assert (x.tolist(), fs) == (heat.tolist(), 250)
    with pytest.raises(ValueError, match="0: 'T', 1: 'x'"):
        data.load(tmp_path / "b.mat")


def test_but_a_capital_t_from_zero_is(tmp_path):
    io.savemat(tmp_path / "a.mat", {"T": TIMES, "Y": NOISE})
    assert data.load(tmp_path / "a.mat")[1] == 250


STATED = {
    "X": table("{t},{x}", "X,Y\n"),
    "x-axis": table("{t},{x}", "x-axis,1\n"),
    "timedelta": pd.Series(X, pd.to_timedelta(T, unit="s")).to_csv(),
    "timedelta through zero": pd.Series(X, pd.to_timedelta(T - 0.1, unit="s"), name="v").to_csv(sep="\t"),
    "interval": table("{x}", "Time interval: 0.004\n"),
    "interval with a unit": table("{x}", "Time interval: 4 ms\nVoltage\n"),
    "interval in cells": table("{x}", "Time interval:,0.004,s\n"),
    "interval and a comma": commas(table("{x}", "Sampling period (ms);4.0\nU\n")),
    "interval and counts": table("{n},{x}", "Time interval:,4.000000E-03\n"),
    "interval and names": table("{n},{x}", "Time interval:,4000uS\nindex,CH1\n"),
    "interval and milliseconds": table("{ms:g},{x}", "Time interval: 4 ms\nTime,V\n"),
    "a duration": table("{t},{x}", "Time interval: 10 s\nTime,V\n"),
}


@pytest.mark.parametrize("style", STATED)
def test_more_ways_to_state_the_rate(tmp_path, style):
    x, fs = load(tmp_path, STATED[style])
    assert (list(x), fs) == (list(X), 250)


def test_an_x_that_does_not_rise_is_a_signal(tmp_path):
    assert list(load(tmp_path, table("{x},{n}", "X,Y\n"), fs=250, channel=0)[0]) == list(X)


def test_an_oscilloscopes_channels_by_their_numbers(tmp_path):
    text = table("{t:+.6E},0.5,{x:+.6E}", "x-axis,1,2\nsecond,Volt,Volt\n")
    for channel in ("2", 1):
        x, fs = load(tmp_path, text, channel=channel)
        assert (list(x), fs) == (list(X), 250)


def audacity(order, body, scale="linear"):
    return (
        f"take.txt   2 channels (stereo)\n{order}\nSample Rate: 250 Hz. Sample values on {scale} scale.\n"
        f"Length processed: 40 samples 0.16000 seconds.\n\n\n{body}"
    )


@pytest.mark.parametrize("index", ["", "{n}\t", "{t:.5f}\t"])
def test_audacitys_arrangements_of_stereo(tmp_path, index):
    left, right = index + "0.25000", index + "{x:.5f}"
    bodies = {
        "Left channel then Right channel on same line.": table(f"{left}\t{right}"),
        "Left and right channels on alternate lines.": table(f"{left}\n{right}"),
        "Left channel first then right channel.": table(left, "Left Channel.\n\n") + table(right, "\nRight Channel.\n"),
        "One row per channel.": f"Left Channel.\n\n{'0.25000,' * 40}\n\nRight Channel.\n\n{','.join(map(str, X))},",
    }
    for order, body in bodies.items():
        x, fs = load(tmp_path, audacity(order, body), channel="right")
        assert (list(x), fs) == (list(X), 250)
        assert list(load(tmp_path, audacity(order, body), channel=0)[0]) == [0.25] * 40
        with pytest.raises(ValueError, match="0: 'left', 1: 'right'"):
            load(tmp_path, audacity(order, body))
        with pytest.raises(ValueError, match="cut off"):
            load(tmp_path, audacity(order, body.rstrip(",\n")[:-8].rpartition("\n")[0] + "\n1\t2\t3"), channel=0)
    x, fs = load(tmp_path, audacity("", table(right)))
    assert (list(x), fs) == (list(X), 250)


def test_audacitys_levels_and_unmarked_pairs_are_refused(tmp_path):
    levels = "".join(f"{20 * np.log10(abs(x) / 4):.5f}\n" for x in X)
    for name, text in (("a", audacity("", levels, "dB")), ("a", "[-inf]\n" + levels), ("sample-data", levels)):
        (tmp_path / f"{name}.txt").write_text(text)
        with pytest.raises(ValueError, match="dB scale.*Linear"):
            data.load(tmp_path / f"{name}.txt", 250)
    with pytest.raises(ValueError, match="alternate lines"):
        load(tmp_path, table("{n}\t0.25\n{n}\t{x}"), fs=250, channel=1)
