"""A real JupyterLab on loopback, driven through Chromium. The browser tests and benchmarks share it."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import expect, sync_playwright

_BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"]
_BROWSER_PATHS = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
]
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]

# JupyterLab would otherwise ask its makers for news, updates and extensions.
QUIET_SERVER = [
    "--no-browser",
    "--ip=127.0.0.1",
    "--port=0",
    "--allow-root",
    "--expose-app-in-browser",
    "--LanguageServerManager.autodetect=False",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]

expect.set_options(timeout=60_000)


def find_browser():
    candidates = [os.environ.get("DSPLAB_CHROMIUM", ""), *_BROWSER_NAMES, *_BROWSER_PATHS]
    return next(filter(None, map(shutil.which, candidates)), None)


@contextmanager
def serving(command, scratch, cwd, patience=120):
    """Start a JupyterLab command with settings of its own, and yield what the server says of itself."""
    scratch = Path(scratch)
    names = [
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_CONFIG_DIR",
        "JUPYTER_DATA_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "IPYTHONDIR",
    ]
    folders = {name: scratch / name.lower() for name in [*names, "JUPYTERLAB_SETTINGS_DIR"]}
    # Each page would otherwise have the server run Node.js, to see whether JupyterLab needs building.
    (page_config := folders["JUPYTER_CONFIG_DIR"] / "labconfig").mkdir(parents=True, exist_ok=True)
    (page_config / "page_config.json").write_text(json.dumps({"buildCheck": False, "buildAvailable": False}))
    environment = {**os.environ, **{name: str(path) for name, path in folders.items()}}
    log = scratch / "server.log"
    with log.open("w") as output:
        server = subprocess.Popen([*command, *QUIET_SERVER], cwd=cwd, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + patience
        while "is running at" not in log.read_text() or not any(folders["JUPYTER_RUNTIME_DIR"].glob("jpserver-*.html")):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield json.loads(next(folders["JUPYTER_RUNTIME_DIR"].glob("jpserver-*.json")).read_text())
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()


def plain_lab(scratch, root):
    """Without `dsplab lab`'s settings, but for the one that keeps the question about news off the page."""
    path = Path(scratch, "jupyterlab_settings_dir/@jupyterlab/apputils-extension/notification.jupyterlab-settings")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"fetchNews": "false", "checkForUpdates": False}))
    return serving([sys.executable, "-m", "jupyterlab"], scratch, root)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=[*_OFFLINE, "--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


def write_notebook(path, *sources):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, path)


class Notebook:
    """One notebook, open in a browser tab."""

    def __init__(self, browser, server, path, **page_options):
        self.page = browser.new_page(**{"viewport": {"width": 1280, "height": 1000}, **page_options})
        self._server = server
        self.open(path)

    def open(self, path):
        self.page.goto(f"{self._server['url']}lab/tree/{path}?reset&token={self._server['token']}")
        self.wait_until_ready(path)

    def switch_to(self, path):
        """Open another notebook in the same tab, which saves loading JupyterLab again."""
        self.command("docmanager:open", path=path)
        self.wait_until_ready(path)

    def wait_until_ready(self, path):
        self.page.wait_for_function(
            """path => {
                const context = window.jupyterapp?.shell.currentWidget?.context;
                return context?.path === path && context.sessionContext.session?.kernel?.status === "idle";
            }""",
            arg=path,
            timeout=120_000,
        )
        expect(self.page.locator("#jupyterlab-splash")).to_have_count(0)

    def command(self, name, **arguments):
        self.page.evaluate("async ([n, a]) => { await jupyterapp.commands.execute(n, a); }", [name, arguments])

    def run_all(self):
        self.command("notebook:run-all-cells")

    def cell(self, text):
        """Scroll to the first cell whose source holds `text`, make it the active one, and return it."""
        index = self.page.evaluate(
            """async text => {
                const notebook = jupyterapp.shell.currentWidget.content;
                const index = notebook.widgets.findIndex(c => c.model.sharedModel.getSource().includes(text));
                if (index < 0) throw new Error(`no cell holds ${text}`);
                notebook.activeCellIndex = index;
                await notebook.scrollToItem(index, "start");
                return index;
            }""",
            text,
        )
        return self.page.locator(f'.jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell[data-windowed-list-index="{index}"]')

    def replace_and_run(self, old, new):
        cell = self.cell(old)
        self.page.evaluate(
            """([old, text]) => {
                const model = jupyterapp.shell.currentWidget.content.activeCell.model.sharedModel;
                model.setSource(model.getSource().replace(old, text));
            }""",
            [old, new],
        )
        self.command("notebook:run-cell")
        return cell

    def restart_kernel(self):
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel(); }")

    def stop_kernel(self):
        self.page.evaluate("async () => { await jupyterapp.serviceManager.sessions.shutdownAll(); }")

    def close(self):
        self.stop_kernel()
        self.page.close()
