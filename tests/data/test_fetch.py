"""Downloading, from a server that the test runs on loopback."""

import functools
import http.server
import threading

import numpy as np
import pytest
import wfdb

from dsplab import data
from tests.data.test_formats import X, write_challenge_record, write_wfdb


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path.endswith("dropped.wav"):
            self.close_connection = True
        elif self.path.endswith("short.wav"):
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 100\r\n\r\nRIFF")
        else:
            super().do_GET()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def served(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (folder := tmp_path / "site" / "db" / "1.0.0").mkdir(parents=True)
    server = http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=tmp_path / "site"))
    server.asked = []
    threading.Thread(target=server.serve_forever, args=(0.01,)).start()
    yield (
        folder,
        server.asked,
        functools.partial(data.fetch, cache=tmp_path / "cache", server=f"http://127.0.0.1:{server.server_port}"),
    )
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("labeled", [True, False])
def test_a_record_comes_whole_and_only_once(served, labeled):
    folder, asked, fetch = served
    write_wfdb(folder / "100.dat")
    if labeled:
        wfdb.wrann("100", "atr", np.array([5, 90, 300]), ["N", "+", "V"], write_dir=str(folder))
    path = fetch("db/1.0.0/100")
    assert data.load(path, channel=0)[0] == pytest.approx(X, abs=1e-4)
    assert not labeled or list(data.beat_labels(path)) == [5, 300]
    assert fetch("db/1.0.0/100.hea") == path and len(asked) == 3


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("db/1.0.0/none.wav", ValueError, "nothing at"),
        ("db/1.0.0/short.wav", ConnectionError, "4 of 100 bytes"),
        ("db/1.0.0/dropped.wav", ConnectionError, "Are you online"),
        ("db/1.0.0/page.d", ValueError, "web page"),
        ("db/../x.wav", ValueError, "database/version/path"),
        ("100", ValueError, "database/version/path"),
    ],
)
def test_a_failure_is_named_and_leaves_no_file(served, tmp_path, name, error, message):
    folder, _, fetch = served
    (folder / "page.d").mkdir()
    with pytest.raises(error, match=message):
        fetch(name)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.mark.parametrize("layout", ["", "long_layout 0\n"])
def test_a_record_in_segments(served, layout):
    folder, asked, fetch = served
    for name in ("s1", "s2"):
        write_wfdb(folder / f"{name}.dat")
    signals = "".join(f"~ 0 200/mV 16 0 0 0 0 {name}\n" for name in ("O2", "V5"))
    (folder / "long_layout.hea").write_text(f"long_layout 2 8000 0\n{signals}")
    (folder / "long.hea").write_text(f"long/{3 if layout else 2} 2 8000 32000\n{layout}s1 16000\ns2 16000\n")
    wfdb.wrann("long", "atr", np.array([5, 20000]), ["N", "N"], write_dir=str(folder))
    path = fetch("db/1.0.0/long")
    assert data.load(path, channel="V5")[0] == pytest.approx(-np.tile(X, 2), abs=1e-4)
    assert list(data.beat_labels(path)) == [5, 20000]
    assert fetch("db/1.0.0/long") == path and len(asked) == len(set(asked))


def test_a_matlab_file_comes_with_its_header(served):
    folder, _, fetch = served
    write_challenge_record(folder)
    assert data.load(fetch("db/1.0.0/A1.mat"))[1] == 300
