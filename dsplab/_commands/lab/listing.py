"""A Jupyter server extension that leaves the public parts of the course's sheets out of the file browser.

The files stay where they are, and open by name. Any other sheet's public part is listed, since a teacher has to hand it
out, and a student to see that it has arrived.
"""

from typing import Any

from dsplab._core.course import COURSE


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    names = sorted(path.name for path in (COURSE / "exercises").glob("*.sheet.json"))
    hidden = [*server.contents_manager.hide_globs, *names]
    server.contents_manager.hide_globs = hidden
    server.config.ContentsManager.hide_globs = hidden  # for an extension that makes a new manager, as Jupytext does
