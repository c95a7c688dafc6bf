"""`dsplab init`, and how `dsplab lab` reads its arguments."""

from pathlib import Path

import pytest

from dsplab._commands.workspace import MANIFEST, Changes, init
from dsplab.cli import _split_lab_arguments
from tests.support.quiz import dsplab


def write(folder, **files):
    for name, text in files.items():
        path = folder / "notebooks" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def read(folder):
    return {path.name: path.read_text() for path in (folder / "notebooks").iterdir()}


@pytest.fixture
def places(tmp_path):
    course, mine = tmp_path / "course", tmp_path / "my course é"
    write(course, a="a1", b="b1", c="c1", d="d1", **{".ipynb_checkpoints/a": "litter"})
    init(mine, course=course)
    return course, mine


def test_an_upgrade_replaces_only_untouched_files(places):
    course, mine = places
    write(mine, b="my b", c="my c", notes="mine", f="my f")
    (mine / "notebooks" / "d").unlink()
    write(course, a="a2", b="b2", e="e1", f="f1")
    changes = init(mine, course=course)
    assert changes == Changes(["notebooks/d", "notebooks/e"], ["notebooks/a"], ["notebooks/b", "notebooks/f"])
    assert read(mine) == {"a": "a2", "b": "my b", "c": "my c", "d": "d1", "e": "e1", "f": "my f", "notes": "mine"}
    write(course, a="a3", b="b3")
    init(mine, course=course)
    assert (read(mine)["a"], read(mine)["b"]) == ("a3", "my b")


@pytest.mark.parametrize("manifest", [b"", b"[]", b"\xff\xfe", b'{"format": 1, "files": 3}'])
def test_a_damaged_manifest_loses_nothing(places, manifest):
    course, mine = places
    write(mine, a="my a")
    (mine / MANIFEST).write_bytes(manifest)
    assert init(mine, course=course).kept == ["notebooks/a"]
    write(course, b="b2")
    init(mine, course=course)
    assert (read(mine)["a"], read(mine)["b"]) == ("my a", "b2")


def test_one_file_that_cannot_be_written_does_not_stop_the_rest(places):
    course, mine = places
    write(course, z="z1", **{"part/new": "new"})
    write(mine, part="a file where the course has a folder")
    changes = init(mine, course=course)
    assert changes.added == ["notebooks/z"] and changes.failed[0].startswith("notebooks/part/new: ")


def test_nothing_is_written_when_nothing_has_changed(places, monkeypatch):
    monkeypatch.delattr("dsplab._commands.workspace.write_atomically")
    assert init(places[1], course=places[0]) == Changes()


def test_a_workspace_from_a_newer_release_is_left_alone(places):
    course, mine = places
    (mine / MANIFEST).write_text('{"format": 2, "files": {}}')
    with pytest.raises(ValueError, match="newer dsplab"):
        init(mine, course=course)


def test_the_course_itself_is_no_target(places):
    course, _ = places
    assert init(course, course=course) == Changes() and not (course / MANIFEST).exists()
    with pytest.raises(ValueError, match="inside the course"):
        init(course / "notebooks" / "mine", course=course)


def test_the_command_copies_solutions_only_on_request(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert dsplab("init")[0] == 0
    assert Path("dsp-course/exercises/07_sampling.ipynb").is_file() and not Path("dsp-course/solutions").exists()
    assert dsplab("init", "--solutions")[0] == 0 and Path("dsp-course/solutions/07_sampling.ipynb").is_file()
    Path("file").touch()
    code, output = dsplab("init", "file")
    assert code == 2 and "is a file" in output


@pytest.mark.parametrize(
    ("line", "directory", "options"),
    [
        ("", "dsp-course", ""),
        ("mine --port 9000", "mine", "--port 9000"),
        ("--port 9000", "dsp-course", "--port 9000"),
        ("--port 9000 mine", "mine", "--port 9000"),
        ("--no-browser mine --port=9000", "mine", "--no-browser --port=9000"),
    ],
)
def test_lab_tells_its_folder_from_jupyters_options(line, directory, options):
    assert _split_lab_arguments(line.split(), {"no-browser"}) == (Path(directory), options.split())
