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
        shutil.copytree(COURSE / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(COURSE / name, folder)
    return folder


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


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


def install(package, tmp_path):
    """The scripts folder of a new environment that holds the package, whose source is then moved away."""
    source = source_copy(tmp_path / "source")
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    python = scripts / "python"
    packages = Path(run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=tmp_path))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--disable-pip-version-check"]
    run(python, "-m", "pip", "install", *offline, "--no-compile", package(source), cwd=tmp_path)
    installed = files_in(packages / "dsplab")
    assert installed == files_in(source / "dsplab") | {
        f"course/{folder}/{name}" for folder in SHIPPED[1:] for name in files_in(source / folder)
    }
    source.rename(tmp_path / "moved away")
    course = run(python, "-c", "from dsplab._core.course import COURSE; print(COURSE)", cwd=tmp_path)
    assert Path(course).is_relative_to(packages)
    return scripts


def test_a_git_url_installs_every_file(tmp_path):
    run(install(from_git, tmp_path) / "dsplab", "init", cwd=tmp_path)
    assert (tmp_path / "dsp-course" / "exercises" / "07_sampling.ipynb").is_file()


def test_init_check_and_lab_work_when_installed_from_a_wheel(tmp_path, monkeypatch):
    scripts, home = install(from_wheel, tmp_path), tmp_path / "home"
    python, dsplab = scripts / "python", scripts / "dsplab"
    home.mkdir()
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
