"""The product as a user gets it: from a wheel or a git URL, run outside the checkout.

The new environment borrows this one's dependencies, so that no test needs the network.
"""

import json
import os
import shutil
import site
import subprocess
import sys
import urllib.request
import venv
from pathlib import Path

import pytest

from dsplab._core.course import COURSE
from tests.support.lab import serving

SHIPPED = ["dsplab", "notebooks", "exercises", "solutions", "hardware_lab"]


def run(*command, cwd):
    result = subprocess.run([str(word) for word in command], cwd=cwd, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


def source_copy(folder):
    for name in SHIPPED:
        shutil.copytree(COURSE / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(COURSE / name, folder)
    return folder


def from_wheel(source):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=source)
    return next(source.glob("dist/*.whl"))


def from_git(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *words, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_init_check_and_lab_work_when_installed(tmp_path, package, monkeypatch):
    source, home = source_copy(tmp_path / "source"), tmp_path / "home"
    home.mkdir()
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    python, dsplab = scripts / "python", scripts / "dsplab"
    packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=home))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--disable-pip-version-check"]
    run(python, "-m", "pip", "install", *offline, package(source), cwd=home)
    source.rename(tmp_path / "moved away")
    assert Path(run(python, "-c", "from dsplab._core.course import COURSE; print(COURSE)", cwd=home)).is_relative_to(
        packages
    )

    run(dsplab, "init", "--solutions", cwd=home)
    mine = home / "dsp-course"
    assert {path.name for path in mine.iterdir() if path.is_dir()} == set(SHIPPED[1:])
    assert "Total:" in run(dsplab, "check", mine / "solutions" / "07_sampling.ipynb", cwd=home)
    run(python, "-c", "import dsplab; assert dsplab.explore()(lambda ax: None).frame", cwd=home)

    edited = mine / "exercises" / "07_sampling.ipynb"
    edited.write_text("my work")
    monkeypatch.setenv("JUPYTERLAB_DIR", str(Path(sys.prefix, "share", "jupyter", "lab")))
    with serving([str(dsplab), "lab"], tmp_path / "jupyter", home) as server:
        address = f"{server['url']}api/contents/notebooks/00_start_here.ipynb?token={server['token']}"
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as reply:
            assert json.load(reply)["type"] == "notebook"
    assert edited.read_text() == "my work"
