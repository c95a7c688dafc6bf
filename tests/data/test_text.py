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
    "wide brackets": table("{ms:g},{x}", "时间（ms）,V\n"),
    "mS": table("{ms:g},{x}", "Time(mS),V\n"),
    "picoseconds": table("{us}000000,{x}", "time_ps,V\n"),
    "Russian": table("{ms:g};{x}", "Время, мс;U\n"),
    "LabVIEW": table("{t}\t{x}", "Delta_X\t0.004\t\n***End_of_Header***\t\t\nX_Value\tVoltage\tComment\n"),
    "increment with a comma": commas(table("{n};{x};", "X;CH1;Start;Increment;\nSequence;Volt;-0.1;4.0e-03\n")),
    "tInc": table("{x},,", "CH1V,t0 =-1.2e-01,tInc = 4.0e-03,\n"),
    "watch": table("{x}", "Sample Rate,250 hertz\n,\nUnit,µV\n,\n"),
    "Audacity": table("{x}", "Sample Rate: 250 Hz. Sample values on linear scale.\n\n"),
    "rate in kSa/s": table("{x}", "Sample Rate,0.25,kSa/s\nV\n"),
    "double spaced": table("{x}\n", "fs = 250\n"),
    "a time base is no unit": table("{t},{x}", "Time base: 5 ms/div\nTime,V\n"),
    "a rate beside milliseconds": table("{ms:g},{x}", "fs = 250\ntime,V\n"),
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
        (table("{n},{x}", ",0\n"), X),
        (table("{x}", "Sample rate: 1000 Hz\nSample rate: 100 Hz\n"), X),
        (table("{x}", "Sample rate: 1,000 kHz\n"), X),
        (table("{x}", "Sample rate,10\nRate unit,kHz\nV\n"), X),
        (table("{t},{x}", "Time unit: ms\nTime,V\n"), X),
        (table("{t} {x}", "time in ms  voltage in V\n"), X),
        (table("{t},{x}", "t/d,V\n"), X),
        (table("10:{n:02},{x}", "time,V\n"), X),
        ("time,V\n" + "".join(f"{45413.4 + n / 86400:.10f},{x}\n" for n, x in enumerate(X)), X),
        ("time,V\n" + "".join(f"{0.4 + n / 86400:.10f},{x}\n" for n, x in enumerate(X)), X),
    ],
    ids=range(18),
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


def test_a_name_is_matched_by_whole_words(tmp_path):
    text = table("{t},{n},{x}", "Time (s),Lead II (mV),Lead I (mV)\n")
    assert list(load(tmp_path, text, channel="lead I")[0]) == list(X)
    with pytest.raises(ValueError, match="does not pick"):
        load(tmp_path, table("{t},{n},{x}", "t,CH10,CH2\n"), channel="CH1")
    text = table("{n},0.5,{x},", "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-0.1,4.0e-03\n")
    assert list(load(tmp_path, text, channel="CH2")[0]) == list(X)


def test_a_short_column_keeps_its_number(tmp_path):
    text = "t,a,b\n" + "".join(f"{n / 250},{7 if n < 9 else ''},{x}\n" for n, x in enumerate(X))
    assert list(load(tmp_path, text, channel=1)[0]) == list(X)
    with pytest.raises(ValueError, match="line 11 has a hole"):
        load(tmp_path, text, channel=0)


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
        (table("{t},{x}", "time (ticks),x\n"), "unit of"),
        ("3,25\n1,5\n", "one number with a decimal comma, or two"),
        ("t\tx\n1\t1,234\n2\t2,345\n", "thousands"),
        ("just words\n", "no rows of numbers"),
        ("\n\n", "no rows of numbers"),
        (",".join(["1.5"] * 5000), "line of its own"),
        (",".join(["1.5"] * 50), "line of its own"),
        (with_line(9, "0.028,9.9E+37"), "line 9 .*out of range"),
        (with_line(5, "", table("{x}")), "line 5 is blank"),
        (with_line(5, "########", table("{x}")), "line 5 .*interrupts"),
        (with_line(5, "#NV", table("{x}")), "line 5 has a hole"),
        (with_line(5, "#¡VALOR!", table("{x}")), "line 5 has a hole"),
        (with_line(1, "(1.5)", table("{x}")), "line 1 has '.1.5.'"),
        (with_line(40, "1.5 mV", table("{x}")), "line 40 has '1.5 mV'"),
        (table(",{x}", ",v\n", "Mean,0.1\n"), "line 42 is labeled 'Mean'"),
        ("n;v\n0;987\n1;1.005\n2;1.020\n", "point .*thousands"),
        ("n;v\n0;987\n1;1,005\n2;1,020\n", "comma .*thousands"),
        ("My data\n" + "".join(f"{500 + n * n % 17},{300 + n}\n" for n in range(60)), "one number .* or two"),
        (commas(table("{t:.3f},{x:.4f}")), "both its decimals and its columns"),
        ("\n".join(["t (s),x", *reversed(CLEAN.splitlines()[1:])]), "backward"),
        (table("{t},{x}", "Sample rate: 1000 Hz\ntime,V\n"), "states a rate of 1000 Hz, but its times give 250"),
    ],
    ids=range(33),
)
def test_what_is_doubtful_is_refused_with_the_way_out(tmp_path, text, message):
    with pytest.raises(ValueError, match=f"cannot load signal.csv: .*{message}"):
        load(tmp_path, text)


def test_a_given_rate_overrides_uneven_times_but_not_good_ones(tmp_path):
    assert len(load(tmp_path, with_line(9, None), fs=250)[0]) == 39
    with pytest.raises(ValueError, match="sampled at 250 Hz, not 8000"):
        load(tmp_path, CLEAN, fs=8000)
    with pytest.raises(ValueError, match="sampled at 250 Hz, not 8000"):
        load(tmp_path, table("{t},{x}"), fs=8000)


def test_a_blank_row_across_several_columns_is_no_hole(tmp_path):
    (path := tmp_path / "two.csv").write_text("left,right\n0.5,1.5\n0.1,2.5\n\n0.7,3.5\n")
    assert data.load(path, fs=100, channel="right")[0].tolist() == [1.5, 2.5, 3.5]
