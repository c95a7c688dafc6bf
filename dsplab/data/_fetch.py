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
from dsplab.data._medical import header_lines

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


def _beside(record: str, file: str) -> str:
    if not re.fullmatch(_PART, file):
        raise ValueError(f"the header names the file {file[:60]!r}, which is not beside it")
    return f"{record.rpartition('/')[0]}/{file}"


def _signal_files(record: str, server: str, cache: Path, is_segment: bool = False) -> None:
    """A long record's header lists segments, each with a header of its own. "~" stands for a gap, or for no file."""
    lines = header_lines(_file(f"{record}.hea", server, cache))
    has_segments = bool(lines) and "/" in lines[0][0]
    if has_segments and is_segment:
        raise ValueError(f"the segment {record} has segments of its own, which WFDB does not allow")
    for name in sorted({words[0] for words in lines[1:]} - {"~"}):
        if has_segments:
            _signal_files(_beside(record, name), server, cache, is_segment=True)
        else:
            _file(_beside(record, name), server, cache)


def _matlab_file(name: str, server: str, cache: Path) -> Path:
    """With the header that gives its units and its rate, if it has one."""
    if not (cache / name).is_file():
        with contextlib.suppress(ValueError):
            _file(f"{name.removesuffix('.mat')}.hea", server, cache)
    return _file(name, server, cache)


def fetch(name: str, *, cache: str | os.PathLike[str] | None = None, server: str = _PHYSIONET) -> Path:
    """Download a recording from PhysioNet, unless it is cached.

    Each database has its own license and citation, which its page gives.

    Parameters
    ----------
    name : str
        "database/version/path". "circor-heart-sound/1.0.3/training_data/13918_AV.wav" is one file. A name with no
        suffix, such as "mitdb/1.0.0/100", is a WFDB record: its header, its segments and signals, and any labels for
        `beat_labels`.
    cache : str or Path, optional
        The folder to keep it in. By default that is in the user's cache.
    server : str
        The address of PhysioNet's files, or of a mirror.

    Returns
    -------
    Path
        The file on this computer, for `load`.

    Raises
    ------
    ConnectionError
        If it is not cached, and the server cannot be reached.

    Examples
    --------
    With a network, `load(fetch("mitdb/1.0.0/100"), channel="MLII")` is half an hour of ECG. A cached file needs none:

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as cache:
    ...     pathlib.Path(cache, "demo/1.0").mkdir(parents=True)
    ...     _ = pathlib.Path(cache, "demo/1.0/pulse.csv").write_text("0.5")
    ...     print(fetch("demo/1.0/pulse.csv", cache=cache).read_text())
    0.5
    """
    if not isinstance(name, str) or not re.fullmatch(
        rf"{_PART}(/{_PART}){{2,}}", name := name.removeprefix(f"{server}/")
    ):
        raise ValueError(f'the name is "database/version/path", such as "mitdb/1.0.0/100", not {name!r}')
    if not server.startswith(("https://", "http://")):
        raise ValueError(f"server must begin with https://, not {server!r}")
    folder = Path(cache or platformdirs.user_cache_path("dsplab", appauthor=False) / "physionet").expanduser()
    if name.endswith(".mat"):
        return _matlab_file(name, server, folder)
    if re.search(_FILE_SUFFIX, name) and not name.endswith((".hea", ".dat")):
        return _file(name, server, folder)
    record = re.sub(_FILE_SUFFIX, "", name)
    header, done = _file(f"{record}.hea", server, folder), folder / f"{record}.fetched"
    if not done.exists():  # so that a record with no labels needs no network the next time
        _signal_files(record, server, folder)
        with contextlib.suppress(_NotThere):
            _file(f"{record}.atr", server, folder)
        done.touch()
    return header
