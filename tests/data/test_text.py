"""CSV and text as instruments and spreadsheets write them."""

import numpy as np
import pytest

from dsplab import data

X = np.round(np.random.default_rng(0).normal(size=40), 4)
T = np.arange(40) / 250


def table(row, head="", foot=""):
    return (
        head
        + "".join(
            row.format(t=t, ms=1000 * t, x=x, n=n, us=round(1e6 * t)) + "\n"
            for n, (t, x) in enumerate(zip(T, X, strict=True))
        )
        + foot
    )


def commas(text):
    return text.replace(".", ",")


CLEAN = table("{t},{x}", "time (s),µV\n")
WITH_A_RATE = {
    "clean": CLEAN,
    "no heading": table("{t},{x}"),
    "CRLF and blank rows": CLEAN.replace("\n", "\r\n,\r\n\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": commas(table("{t};{x};", "sep=;\nZeit in s;Spannung;\n")),
    "tabs": commas(table("{ms:g}\t{x}", "t / ms\tU / V\n")),
    "spaces": table("  {t:.3e}   {x:8.4f}", "# made by a script\n# time (s)  level (V)\n"),
    "spaces and decimal commas": commas(table("{t} {x}", "time volts\n")),
    "quoted decimal commas": table('"{t}","{x}"', '"Time [s]","x"\n').replace(".", ","),
    "title and units": table("{ms:g},{x}", "Run 7, 2024\n2024\n\nTime,Channel A\n(ms),(V)\n\n", "End of data\n"),
    "oscilloscope": table("{t:+.6E},{x:+.6E}", "x-axis,1\nsecond,Volt\n"),
    "settings beside the data": table(",,,{t},{x},").replace(",,,", "Record Length,40,,", 1),
    "increment": table("{n},{x},", "X,CH1,Start,Increment,\nSequence,Volt,-0.1,4.0e-03\n"),
    "phone": table("17000000{us:08}000,{t},{x}", "time,seconds_elapsed,z\n"),
    "clock": table("'0:{t:06.3f}',{x}", "'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n"),
    "dates": table("2024-05-01 10:00:{t:06.3f},{x}", "when,value\n"),
    "index and time": table("{n},{us},{x},ok", ",time_us,value,flag\n"),
    "time last": table("{x},{ms:g}", "ecg,timeMs\n"),
    "stated rate": table("{x}", "Name,A Student\nSample Rate,250 hertz\n\nUnit,µV\n"),
    "comments and a true minus": CLEAN.replace("\n0.02,", "\n# marker\n0.02,").replace("-", "−"),
}


def load(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "signal.csv").write_bytes(text.encode(encoding))
    return data.load(tmp_path / "signal.csv", **options)


@pytest.mark.parametrize("style", WITH_A_RATE)
def test_it_gives_the_clean_files_samples_and_rate(tmp_path, style):
    x, fs = load(tmp_path, WITH_A_RATE[style])
    assert (list(x), fs) == (list(X), 250)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp437", "mac-roman"]
)
def test_any_encoding(tmp_path, encoding):
    x, fs = load(tmp_path, CLEAN, encoding)
    assert (list(x), fs) == (list(X), 250)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (table("{x}"), X),
        (commas(table("{x}", "Spannung\n")), X),
        (commas(table("{x}")), X),
        (table("{n},{x}", "sample,x\n"), X),
        ("0,17\n1,25\n2,3\n3,40\n4,8\n", [17, 25, 3, 40, 8]),
        ('"1,234.5"\n"-2,000"\n7\n', [1234.5, -2000, 7]),
        ("a;\n1.234,5;\n-2.000;\n", [1234.5, -2000]),
        ("level\n3,25\n1,5\n", [3.25, 1.5]),
    ],
    ids=range(8),
)
def test_without_a_rate_it_asks_for_one(tmp_path, text, expected):
    assert list(load(tmp_path, text, fs=100)[0]) == list(expected)
    with pytest.raises(ValueError, match="fs="):
        load(tmp_path, text)


def test_rounded_times_give_the_round_rate(tmp_path):
    assert load(tmp_path, "t,x\n" + "".join(f"{n / 360:.3f},1\n" for n in range(3000)))[1] == 360


def test_channels_by_number_or_name(tmp_path):
    text = table("{t},{n},{x}", "Time (s),Acceleration x (m/s^2),Acceleration y (m/s^2)\n")
    assert (
        list(load(tmp_path, text, channel=1)[0]) == list(load(tmp_path, text, channel="acceleration y")[0]) == list(X)
    )
    for channel in (None, 2, "acceleration"):
        with pytest.raises(ValueError, match="0: 'Acceleration x"):
            load(tmp_path, text, channel=channel)


def with_line(number, line, text=CLEAN):
    lines = text.splitlines()
    lines[number - 1 : number] = [line] if line is not None else []
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_line(9, None), "uneven at line 9.*give fs="),
        (with_line(9, "0.028,"), "line 9 has a hole"),
        (with_line(2, "0.0,"), "line 2 has a hole"),
        (with_line(41, "0.156,NaN"), "line 41 has a hole"),
        (with_line(2, "about 0.0,1"), "line 2 has 'about 0.0'"),
        (with_line(41, "0.15"), "line 41 has 1 cells.*cut off"),
        (with_line(9, "0.028,1,5"), "line 9 has 3 cells"),
        (with_line(9, "0.028,1.2 V"), "line 9 has '1.2 V'"),
        (with_line(9, "time (s),µV"), "line 9 .*interrupts"),
        (with_line(1, "#N/A", table("{x}")), "line 1 has a hole"),
        (with_line(5, '""', table("{x}")), "line 5 has a hole"),
        (table("{ms:g},{x}", "time,x\n"), "in what unit"),
        (table("{t},{x}", "time (days),x\n"), "unit of"),
        ("3,25\n1,5\n", "one number with a decimal comma, or two"),
        ("t\tx\n1\t1,234\n2\t2,345\n", "thousands"),
        ("just words\n", "no rows of numbers"),
        ("\n\n", "no rows of numbers"),
        (",".join(["1.5"] * 5000), "line of its own"),
    ],
    ids=range(18),
)
def test_what_is_doubtful_is_refused_with_the_way_out(tmp_path, text, message):
    with pytest.raises(ValueError, match=f"cannot load signal.csv: .*{message}"):
        load(tmp_path, text)


def test_a_given_rate_overrides_uneven_times_but_not_good_ones(tmp_path):
    assert len(load(tmp_path, with_line(9, None), fs=250)[0]) == 39
    with pytest.raises(ValueError, match="sampled at 250 Hz, not 8000"):
        load(tmp_path, CLEAN, fs=8000)
