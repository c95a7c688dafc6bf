"""The upload button in a real JupyterLab."""

import numpy as np
import soundfile
from playwright.sync_api import expect

from tests.support.lab import Notebook, write_notebook


def test_a_large_file_arrives_whole_and_replaces_nothing(browser, server, workspace, tmp_path):
    soundfile.write(large := tmp_path / "my song.wav", np.random.default_rng(0).uniform(-1, 1, 9_000_000), 44100)
    (empty := tmp_path / "empty.wav").touch()
    (workspace / "recordings").mkdir()
    (workspace / "recordings" / large.name).write_text("mine")
    write_notebook(workspace / "uploading.ipynb", "from dsplab import upload\nmine = upload.Button()\nmine", "'later'")
    notebook = Notebook(browser, server, "uploading.ipynb")
    notebook.run_all()
    button = notebook.page.locator(".dsplab-upload")
    for path, words in (
        (empty, "empty.wav was not saved: it is empty"),
        (large, "Saved as recordings/my song (2).wav"),
    ):
        with notebook.page.expect_file_chooser() as chooser:
            button.get_by_role("button", name="Upload").click()
        chooser.value.set_files(path)
        expect(button.get_by_role("status")).to_contain_text(words)
    expect(notebook.page.locator(".dsplab-upload-note")).to_be_hidden()
    expect(notebook.replace_and_run("'later'", "len(mine.load()[0])")).to_contain_text("9000000")
    saved = {path.name: path.read_bytes() for path in (workspace / "recordings").iterdir()}
    assert saved == {large.name: b"mine", "my song (2).wav": large.read_bytes()}
    notebook.close()
