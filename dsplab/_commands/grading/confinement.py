"""What a student's process is held to while a class is graded. This runs in that process, before any cell."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

from dsplab._commands.grading import sandbox
from dsplab._core.course import COURSE, PACKAGE

MEMORY_BYTES, FILE_BYTES = 2 * 2**30, 200 * 2**20
MATPLOTLIB_FOLDER = ".matplotlib"  # in the scratch folder
_NEEDED = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "SYSTEMROOT", "WINDIR", "COMSPEC")
_HOME = ("HOME", "USERPROFILE", "APPDATA", "XDG_CACHE_HOME", "MPLCONFIGDIR")
_SETTINGS = {"MPLBACKEND": "agg", "DSPLAB_STATIC": "1", "PIP_NO_INDEX": "1", "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
_SETTINGS |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SETTINGS["MALLOC_ARENA_MAX"] = "1"  # each further arena would take 64 MB of the limit on memory


def starting_environment() -> dict[str, str]:
    """Enough to start Python and find its caches. `confine` then takes away the home folder too."""
    path = os.environ.get("PATH", "") if os.name == "nt" else f"{Path(sys.executable).parent}:/usr/bin:/bin"
    return {name: os.environ[name] for name in (*_NEEDED, *_HOME) if name in os.environ} | _SETTINGS | {"PATH": path}


def _limit_resources(memory: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_FSIZE: FILE_BYTES, resource.RLIMIT_CORE: 0}
    if sys.platform == "linux":
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        limits[resource.RLIMIT_AS] = in_use + memory
        with contextlib.suppress(OSError):  # if the machine runs out all the same, it kills this and not the marker
            Path("/proc/self/oom_score_adj").write_text("1000")
    for which, most in limits.items():
        hard = resource.getrlimit(which)[1]
        resource.setrlimit(which, (most, most) if hard == resource.RLIM_INFINITY else (min(most, hard),) * 2)


def _libraries() -> list[Path]:
    """In a checkout, the package alone: beside it lie the solutions and their history."""
    entries = [Path(entry) for entry in sys.path if entry and Path(entry).resolve() != COURSE]
    return [PACKAGE, Path(sys.prefix), Path(sys.base_prefix), *entries]


def _installed_courses() -> list[Path]:
    prefixes = {sys.prefix, sys.base_prefix, "/usr", "/usr/local"}
    found = [path for prefix in prefixes for path in Path(prefix).glob("lib/python*/*-packages/dsplab/course")]
    return [
        *found,
        *(Path(entry, "dsplab", "course") for entry in sys.path),
        COURSE / "solutions",
        COURSE / "exercises",
    ]


def confine(scratch: str, hidden: list[str], memory: int) -> None:
    os.chdir(scratch)
    for name in _HOME:
        os.environ.pop(name, None)
    os.environ.update(dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "IPYTHONDIR"), scratch))
    os.environ["MPLCONFIGDIR"] = str(Path(scratch, MATPLOTLIB_FOLDER))
    tempfile.tempdir = scratch
    _limit_resources(memory)
    if sandbox.version():
        sandbox.confine(Path(scratch), _libraries(), [*map(Path, hidden), *_installed_courses()])


def protection() -> str:
    """A sentence for the instructor, on this machine."""
    if not sandbox.version():
        return (
            "There is NO SANDBOX on this machine: students' code can read your files, the checks included, and use the "
            "network. Linux 5.13 or later, with Landlock, has one."
        )
    return "Students' code runs in a Landlock sandbox, with no network and no view of your files."
