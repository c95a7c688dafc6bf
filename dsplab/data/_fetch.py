"""Recordings from PhysioNet, downloaded once."""

import contextlib
import http.client
import os
import re
import tempfile
import urllib.error
import urllib.request
from pathlib import Path

import platformdirs

from dsplab.data._common import MOST_BYTES

_PHYSIONET = "https://physionet.org/files"
_PATIENCE = 8  # seconds without an answer
_PART = r"[A-Za-z0-9_][\w.+-]*"
_FILE_SUFFIX = r"\.[A-Za-z]\w*$"


class _NotThere(ValueError):
    pass


def _download(url: str, target: Path) -> None:
    """The file appears only once it is whole."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=target.parent) as folder,
        urllib.request.urlopen(url, timeout=_PATIENCE) as reply,
    ):
        promised, partial = int(reply.headers.get("Content-Length", 0)), Path(folder) / "partial"
        if reply.headers.get_content_type() == "text/html" and not target.suffix.startswith(".htm"):
            raise ValueError(
                f"{url} gave a web page, not a recording; is it a folder, or does the network want a login?"
            )
        with partial.open("wb") as file:
            while max(promised, file.tell()) <= MOST_BYTES and (block := reply.read(1 << 20)):
                file.write(block)
        if max(promised, size := partial.stat().st_size) > MOST_BYTES:
            raise ValueError(f"{url} is larger than the limit of {MOST_BYTES:,} bytes")
        if size < promised:
            raise ConnectionError(f"only {size:,} of {promised:,} bytes came")
        partial.replace(target)


def _file(name: str, server: str, cache: Path) -> Path:
    target, url = cache / name, f"{server.rstrip('/')}/{name}"
    try:
        if not target.is_file():
            _download(url, target)
    except urllib.error.HTTPError as error:
        error.close()
        if error.code == 404:
            raise _NotThere(f"there is nothing at {url}; check the database, its version and the name") from None
        advice = "it may need a PhysioNet account" if error.code in (401, 403) else "try again later"
        raise ValueError(f"{url} was refused with status {error.code}; {advice}") from None
    except (urllib.error.URLError, ConnectionError, TimeoutError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise ConnectionError(
            f"could not download {url} ({reason}). Are you online? No lesson needs this file"
        ) from None
    return target


def fetch(name: str, *, cache: str | os.PathLike[str] | None = None, server: str = _PHYSIONET) -> Path:
    """Download "database/version/path" from PhysioNet, unless it is cached, and return its path for `load`.

    "circor-heart-sound/1.0.3/training_data/13918_AV.wav" is one file. A name with no suffix, such as "mitdb/1.0.0/100",
    is a WFDB record: its header, signals and, if there are any, the labels for `beat_labels`. `cache` is a folder, by
    default in the user's cache; `server` may name a mirror. Offline, it raises `ConnectionError`. Each database has its
    own license and citation, which its page gives.

    Here the mirror is a folder on this computer:

    >>> import functools, http.server, threading
    >>> folder = getfixture("tmp_path")
    >>> getfixture("monkeypatch").setenv("no_proxy", "127.0.0.1")
    >>> (folder / "demo/1.0").mkdir(parents=True)
    >>> _ = (folder / "demo/1.0/pulse.csv").write_text("0.5")
    >>> files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    >>> with http.server.HTTPServer(("127.0.0.1", 0), files) as mirror:
    ...     threading.Thread(target=mirror.handle_request, daemon=True).start()
    ...     path = fetch("demo/1.0/pulse.csv", cache=folder / "cache", server=f"http://127.0.0.1:{mirror.server_port}")
    >>> path.read_text()
    '0.5'
    """
    if not isinstance(name, str) or not re.fullmatch(
        rf"{_PART}(/{_PART}){{2,}}", name := name.removeprefix(f"{server}/")
    ):
        raise ValueError(f'the name is "database/version/path", such as "mitdb/1.0.0/100", not {name!r}')
    if not server.startswith(("https://", "http://")):
        raise ValueError(f"server must begin with https://, not {server!r}")
    folder = Path(cache or platformdirs.user_cache_path("dsplab", appauthor=False) / "physionet").expanduser()
    if re.search(_FILE_SUFFIX, name) and not name.endswith((".hea", ".dat")):
        return _file(name, server, folder)
    record = re.sub(_FILE_SUFFIX, "", name)
    header, done = _file(f"{record}.hea", server, folder), folder / f"{record}.fetched"
    if not done.exists():  # so that a record with no labels needs no network the next time
        lines = [line.split() for line in header.read_text("latin-1").splitlines() if line.strip()[:1] not in ("", "#")]
        for file in {words[0] for words in lines[1:]}:
            if not re.fullmatch(_PART, file):
                raise ValueError(f"the header names the file {file[:60]!r}, which is not beside it")
            _file(f"{record.rpartition('/')[0]}/{file}", server, folder)
        with contextlib.suppress(_NotThere):
            _file(f"{record}.atr", server, folder)
        done.touch()
    return header
