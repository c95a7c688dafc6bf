import pytest

from dsplab.checking._progress import journal


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A student's course folder that keeps progress, entered at its exercises."""
    (folder := tmp_path / "course" / "exercises").mkdir(parents=True)
    (folder.parent / ".dsplab-workspace.json").write_text('{"format": 1, "files": {}}')
    monkeypatch.chdir(folder)
    monkeypatch.delenv(journal.SWITCH, raising=False)
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "user data")
    monkeypatch.setattr(journal, "_journals", {})
    return folder.parent
