"""Starts Voilà on a notebook of one cell, which shows the gallery or a lesson."""

import importlib.util
import os
import sys
import threading
import webbrowser
from pathlib import Path

import nbformat

from dsplab._commands.demo.lesson import Lesson
from dsplab._commands.kernel import own_jupyter_data
from dsplab._commands.terminal import printable
from dsplab._core.errors import InputError
from dsplab._core.files import write_atomically
from dsplab._core.html import render

# Voilà's own page fetches its icons from a CDN, though it carries them too.
_TEMPLATE = """{%- extends 'voila/templates/lab/index.html.j2' -%}
{%- block notebook_css -%}
{{ resources.include_js("static/voila-style.js") }}{{ spinner.css() }}{{ super.super() }}
{%- endblock notebook_css -%}
{%- block html_head_js_mermaidjs -%}{%- endblock html_head_js_mermaidjs -%}
"""
_IDLE_SECONDS = 300  # then a kernel whose page has gone is ended


def _launch(arguments: list[str], redirect: Path) -> None:
    from voila.app import Voila

    class Lecture(Voila):
        def launch_browser(self) -> None:
            """Voilà's own leaves out the token. It goes by a private file, as anyone can read a command line."""
            redirect.write_text(render("demo/open.html", address=self.display_url), encoding="utf-8")
            threading.Thread(target=webbrowser.open, args=[redirect.as_uri()], daemon=True).start()

    Lecture.launch_instance(argv=arguments)


def serve(lesson: Path | None, port: int, open_browser: bool) -> None:
    if importlib.util.find_spec("voila") is None:
        raise InputError('lecture mode needs the extra "demo": run pip install ".[demo]" in dsplab\'s folder')
    if lesson is not None:
        for note in Lesson(lesson).notes:
            print(printable(f"{lesson.name}: {note}"), file=sys.stderr)
    with own_jupyter_data() as scratch:
        write_atomically(scratch / "voila/templates/dsplab/conf.json", b'{"base_template": "lab"}')
        write_atomically(scratch / "voila/templates/dsplab/index.html.j2", _TEMPLATE.encode())
        os.environ.pop("DSPLAB_STATIC", None)
        code = f"from dsplab._commands.demo.pages import page\npage({str(lesson or '')!r})"
        metadata = {"title": "dsplab", "kernelspec": {"name": "dsplab", "display_name": "dsplab", "language": "python"}}
        notebook = Path(scratch, "lecture.ipynb")
        nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=metadata), notebook)

        options = [
            "--Voila.ip=127.0.0.1",
            f"--port={port}",
            "--template=dsplab",
            "--Voila.auto_token=True",
            f"--MappingKernelManager.cull_idle_timeout={_IDLE_SECONDS}",
        ]
        if not open_browser:
            options.append("--no-browser")
        _launch([str(notebook), *options], Path(scratch, "open.html"))
