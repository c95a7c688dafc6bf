"""run.py, on a project so small that it installs without the network."""

import os
import shutil
import site
import subprocess
import sys

import pytest

import run
from dsplab._core.course import COURSE

PROJECT = """
[build-system]
requires = ["hatchling"]
build-backend = "hatchling.build"
[project]
name = "dsplab"
version = "1"
[tool.hatch.build.targets.wheel]
dev-mode-dirs = ["."]
"""
PIP_SETTINGS = """\
:env:.cert='/campus/from a variable.pem'
global.cert='/campus/old.pem'
global.index-url='https://mirror.invalid/old'
install.index-url='https://mirror.invalid/simple?a=b'
download.proxy='http://proxy.invalid'
"""


def test_it_installs_once_with_pip_in_a_folder_that_the_locale_cannot_spell(tmp_path):
    clone = tmp_path / "José" / "my clone"
    (clone / "dsplab").mkdir(parents=True)
    (clone / "dsplab" / "__init__.py").touch()
    (clone / "dsplab" / "__main__.py").write_text("import sys; print('ran', *sys.argv[1:])")
    (clone / "pyproject.toml").write_text(PROJECT)
    shutil.copy(COURSE / "run.py", clone)
    # This environment lends pip and hatchling. For pip, "0" turns build isolation off.
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0", "PYTHONPATH": site.getsitepackages()[-1]}
    environment = {**os.environ, **offline, "LC_ALL": "C"}

    def start():
        result = subprocess.run(
            [sys.executable, clone / "run.py", "check"], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    first = start()
    assert "with pip" in first and first.endswith("ran check\n")
    assert start() == "ran check\n"

    [path_file] = clone.glob(".venv/[Ll]ib/**/site-packages/*dsplab.pth")
    path_file.write_text(str(clone), encoding="utf-8")  # as release 0.1.0 left it
    assert start() == "ran check\n"


def test_uv_is_told_where_pip_would_look(monkeypatch):
    monkeypatch.setattr(os, "environ", {"SSL_CERT_FILE": "/system.pem", "HOME": "/home"})
    assert run.uv_environment(run.pip_settings(PIP_SETTINGS)) == {
        "UV_DEFAULT_INDEX": "https://mirror.invalid/simple?a=b",
        "SSL_CERT_FILE": "/campus/from a variable.pem",
        "HOME": "/home",
    }


def test_pip_takes_over_from_uv_and_redoes_what_was_cut_short(tmp_path, monkeypatch):
    calls = []

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "need_pip", lambda: None)
    monkeypatch.setattr(subprocess, "call", lambda command, cwd: calls.append(command) or 0)
    monkeypatch.setattr(run, "install_with_uv", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run.install(".", compile_now=False)
    monkeypatch.setattr(run, "install_with_uv", lambda *_: False)
    run.install(".", compile_now=False)
    run.install(".", compile_now=False)
    assert ["--force-reinstall" in command for command in calls] == [True, False]


@pytest.mark.parametrize(
    ("line", "extra"),
    [("lab", ""), ("lab book", ""), ("--traceback book site", "book"), ("grade a --scheduler=tcp://b", "cluster")],
)
def test_a_command_gets_the_extra_that_it_needs(line, extra):
    assert run.extra_for(line.split()) == extra


def test_the_warm_up_imports_what_exists():
    exec(run.WARM_UP.strip().splitlines()[0], {})
    assert "dsplab.explorer" in sys.modules
