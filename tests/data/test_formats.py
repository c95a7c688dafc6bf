"""Sound, array and medical files, whole and damaged."""

import os
import sys
from pathlib import Path

import edfio
import numpy as np
import pytest
import soundfile
import wfdb
from scipy import io
from scipy.io import wavfile

from dsplab import data
from dsplab.data import _common

X = 0.5 * np.sin(2 * np.pi * 440 * np.arange(16000) / 8000)
STEREO = np.column_stack([1.5 * X, 0.5 * X])
SOUNDS = [("wav", subtype) for subtype in ("PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW")]
SOUNDS += [("flac", None), ("ogg", None), ("mp3", None), ("aiff", None), ("rf64", None)]


@pytest.mark.parametrize(("suffix", "subtype"), SOUNDS)
def test_sound_is_scaled_and_mixed_and_a_cut_is_noticed(tmp_path, suffix, subtype):
    soundfile.write(path := tmp_path / f"tön.{suffix}", STEREO, 8000, subtype)
    x, fs = data.load(path.rename(path := tmp_path / "no suffix"))
    assert fs == 8000 and x.dtype == np.float64 and np.std(x - X) < 0.02
    assert np.std(data.load(path, channel="right")[0] - 0.5 * X) < 0.02
    whole = path.read_bytes()
    for length in (20, len(whole) * 3 // 4):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match="cut off"):
            data.load(path)


def test_a_header_that_was_never_finished_is_noticed_but_tags_are_not(tmp_path):
    soundfile.write(path := tmp_path / "x.wav", X, 8000)
    whole = path.read_bytes()
    for tail in (b"LIST\x20\0\0\0" + b"a" * 32, b"TAG" + b"\1" * 125, bytes(512)):
        path.write_bytes(whole + tail)
        assert len(data.load(path)[0]) == len(X)
    path.write_bytes(whole[:40] + (8000).to_bytes(4, "little") + whole[44:])
    with pytest.raises(ValueError, match="more sound than its header says"):
        data.load(path)


def test_a_rate_and_times_that_disagree(tmp_path):
    io.savemat(tmp_path / "a.mat", {"x": X, "fs": 1000, "t": np.arange(len(X)) / 8000})
    with pytest.raises(ValueError, match="1000 Hz, but its times give 8000 Hz"):
        data.load(tmp_path / "a.mat")
    assert data.load(tmp_path / "a.mat", fs=8000)[1] == 8000


def test_the_wav_trap(tmp_path, reference):
    trap = reference("library_traps.jsonl")["wav-formats"]
    for subtype in trap["given"]["subtypes"]:
        soundfile.write(tmp_path / "x.wav", trap["given"]["samples"], 8000, subtype)
        assert data.load(tmp_path / "x.wav")[0] == pytest.approx(
            trap["expected"]["samples"], abs=trap["expected"]["atol"]
        )


def write_edf(path):
    edfio.Edf([edfio.EdfSignal(X, 8000, label="EEG O2"), edfio.EdfSignal(X[:200], 100, label="Resp")]).write(path)


def write_wfdb(path):
    wfdb.wrsamp(
        path.stem, 8000, ["mV"] * 2, ["O2", "V5"], np.column_stack([X, -X]), fmt=["16"] * 2, write_dir=str(path.parent)
    )


WRITERS = {
    "a.npy": (lambda path: np.save(path, np.stack([X, -X])), {"fs": 8000, "channel": 0}),
    "a.npz": (lambda path: np.savez_compressed(path, x=X, fs=8000, note="hello"), {}),
    "b.npz": (lambda path: np.savez(path, t=np.arange(16000) / 8000, x=X, y=-X), {"channel": "x"}),
    "a.mat": (lambda path: io.savemat(path, {"y": X, "Fs": 8000.0}), {}),
    "a.edf": (write_edf, {"channel": "O2"}),
    "a.dat": (write_wfdb, {"channel": "O2"}),
}


@pytest.mark.parametrize("name", WRITERS)
def test_arrays_and_medical_files_and_their_cuts(tmp_path, name):
    (write, options), path = WRITERS[name], tmp_path / name
    write(path)
    x, fs = data.load(path, **options)
    assert fs == 8000 and x == pytest.approx(X, abs=1e-4) and x.flags.writeable
    if "channel" in options:
        with pytest.raises(ValueError, match="choose one with channel="):
            data.load(path, 8000)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(ValueError, match="cut off"):
        data.load(path, **options)


@pytest.mark.parametrize(("name", "library"), [("a.edf", "edfio"), ("a.dat", "wfdb")])
def test_a_missing_extra_is_named(tmp_path, monkeypatch, name, library):
    WRITERS[name][0](tmp_path / name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ValueError, match=r"\[medical\]"):
        data.load(tmp_path / name)


def test_real_recordings(reference_data):
    folder = reference_data / "recordings"
    x, fs = data.load(folder / "mitdb" / "100", channel="MLII")
    assert (len(x), fs, x[0], len(data.beat_labels(folder / "mitdb" / "100.hea"))) == (650_000, 360, -0.145, 2273)
    assert data.load(folder / "eeg" / "rest.edf", channel="O2")[1] == 500
    assert [data.load(folder / name)[1] for name in ("pcg/13918_AV.wav", "audio/trumpet.ogg")] == [4000, 22050]


@pytest.mark.parametrize(
    ("name", "write", "message"),
    [
        ("a.wav", lambda path: None, "no such file"),
        ("a.wav", Path.touch, "empty"),
        ("a", Path.mkdir, "folder"),
        ("a.wav", lambda path: soundfile.write(path, [], 8000), "no samples"),
        ("a.m4a", lambda path: path.write_bytes(b"\0\0\0 ftypM4A "), "export it as WAV"),
        ("a.xlsx", lambda path: path.write_bytes(b"PK\3\4"), "as CSV"),
        ("a.bin", lambda path: path.write_bytes(bytes(range(256))), "not text"),
        ("a.mat", lambda path: path.write_bytes(b"MATLAB 7.3 MAT-file"), "-v7"),
        ("a.npy", lambda path: np.save(path, np.array([{}])), "plain numbers"),
        ("a.npy", lambda path: np.save(path, [1, np.nan]), "from sample 1"),
        ("a.npy", lambda path: np.save(path, [1j, 2]), "complex"),
        ("a.npy", lambda path: np.save(path, [1, 2]), "give it as fs="),
        ("a.wav", lambda path: (path.touch(), os.truncate(path, 3 * 10**9)), "limit is 2,000,000,000"),
    ],
    ids=range(13),
)
def test_bad_files_are_named(tmp_path, name, write, message):
    write(tmp_path / name)
    with pytest.raises(ValueError, match=f"cannot load {name}: .*{message}"):
        data.load(tmp_path / name)


def test_too_many_samples_are_refused_from_the_header(tmp_path, monkeypatch):
    assert _common.MOST_SAMPLES > 3600 * 44100 and _common.MOST_BYTES > 3600 * 44100 * 4
    soundfile.write(tmp_path / "a.flac", X, 8000)
    monkeypatch.setattr(_common, "MOST_SAMPLES", 1000)
    with pytest.raises(ValueError, match="16,000 samples, and the limit is 1,000"):
        data.load(tmp_path / "a.flac")


def test_a_wav_of_64_bit_integers(tmp_path):
    wavfile.write(path := tmp_path / "a.wav", 8000, (STEREO * 2.0**63).astype(np.int64))
    x, fs = data.load(path)
    assert fs == 8000 and x == pytest.approx(X) and data.load(path, channel="right")[0] == pytest.approx(X / 2)
    wavfile.write(path, 8000, (X * 32767).astype(np.int64))
    with pytest.raises(ValueError, match=r"64-bit integers that reach only 16,383.*np\.int16"):
        data.load(path)


def test_an_edf_that_does_not_count_its_records(tmp_path):
    write_edf(path := tmp_path / "a.edf")
    whole = path.read_bytes()
    path.write_bytes(whole[:236] + b"-1      " + whole[244:])
    assert data.load(path, channel="O2")[0] == pytest.approx(X, abs=1e-4)


def write_challenge_record(folder):
    io.savemat(folder / "A1.mat", {"val": np.rint([1000 * X]).astype(np.int16)}, format="4")
    (folder / "A1.hea").write_text("A1 1 300 16000\nA1.mat 16+24 1000/mV 16 0 0 0 0 ECG\n")


def test_a_matlab_file_is_read_through_its_header(tmp_path):
    write_challenge_record(tmp_path)
    x, fs = data.load(tmp_path / "A1.mat")
    assert fs == 300 and x == pytest.approx(X, abs=6e-4)
    write_wfdb(tmp_path / "A1.dat")  # a header of the same name, for another file
    assert data.load(tmp_path / "A1.mat", 300)[0].max() == 500


@pytest.mark.parametrize(("resolution", "labels"), [(None, [10, 50]), (100, [10, 50]), (400, [40, 200])])
def test_labels_count_the_samples_that_load_gives(tmp_path, resolution, labels):
    def write_header(*signals):
        lines = [f"r.dat 16x{count} 200/mV 16 0 0 0 0 {name}\n" for name, count in signals]
        (tmp_path / "r.hea").write_text(f"r {len(lines)} 100 80\n" + "".join(lines))

    np.zeros(400, "<i2").tofile(tmp_path / "r.dat")
    wfdb.wrann("r", "atr", np.array(labels), ["N", "N"], fs=resolution, write_dir=str(tmp_path))
    write_header(("ECG", 4), ("Resp", 1))
    assert data.load(tmp_path / "r", channel="ECG")[1] == 400 and list(data.beat_labels(tmp_path / "r")) == [40, 200]
    assert list(data.beat_labels(tmp_path / "r", channel="Resp")) == [10, 50]
    write_header(("Resp", 1), ("ECG", 4))
    with pytest.raises(ValueError, match="different rates.*channel="):
        data.beat_labels(tmp_path / "r")
