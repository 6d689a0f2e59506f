"""A real JupyterLab on loopback, with a notebook of one cell open in headless Chromium."""

import ast
import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client import BlockingKernelClient

from support.browser import PATIENCE, open_tab, settle

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "extensionmanager-extension/plugin": {"enabled": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}


class Lab:
    def __init__(self, page, kernel, requests, errors):
        self.page = page
        self.requests = requests  # the address of everything that the page asked for
        self.errors = errors  # what its scripts threw
        self._kernel = kernel

    def python(self, code="", value="None"):
        """Runs code in the notebook's kernel, and returns a value made of literals."""
        reply = self._kernel.execute(
            code, user_expressions={"value": f"repr(({value}))"}, reply=True, timeout=PATIENCE
        )["content"]
        assert reply["status"] == "ok", reply
        result = reply["user_expressions"]["value"]
        assert result["status"] == "ok", result
        return ast.literal_eval(ast.literal_eval(result["data"]["text/plain"]))

    def value(self, expression):
        return self.python(value=expression)

    def run_cell(self, source):
        """Puts source in the cell and runs it. Returns the cell's output."""
        self.page.evaluate(
            """async (source) => {
                const notebook = jupyterapp.shell.currentWidget.content;
                notebook.activeCellIndex = 0;
                notebook.activeCell.model.sharedModel.setSource(source);
                await jupyterapp.commands.execute("notebook:run-cell");
            }""",
            source,
        )
        return self.page.locator(".jp-OutputArea-output")

    def explore(self, arguments):
        """Opens `explorer = sl.explore(arguments)`, and returns its element."""
        output = self.run_cell(f"explorer = sl.explore({arguments})\nexplorer")
        self.settle()
        return output.locator(".sx-explorer")

    def settle(self):
        settle(self.page)

    def set_theme(self, theme):
        command = "theme => jupyterapp.commands.execute('apputils:change-theme', {theme})"
        self.page.evaluate(command, theme)
        self.page.wait_for_selector(f"body[data-jp-theme-name='{theme}']", state="attached")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")


@contextlib.contextmanager
def _server(home):
    """Yields the notebook's address."""
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()], metadata=kernel)
    nbformat.write(notebook, home / "test.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    token = secrets.token_hex()
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
        "IPYTHONDIR": "ipython",
    }
    environment = os.environ | {key: str(home / name) for key, name in folders.items()}
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", f"--port={port}", "--ServerApp.port_retries=0"),
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LanguageServerManager.autodetect=False",
    ]
    log = home / "server.log"
    with log.open("w") as file:
        process = subprocess.Popen(
            command, cwd=home, env=environment | {"JUPYTER_TOKEN": token}, stdout=file, stderr=file
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in log.read_text():
            assert process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/test.ipynb?token={token}"
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


@contextlib.contextmanager
def open_lab(width=1280, height=1200):
    """Yields a Lab whose kernel has `np` and `sl`."""
    with contextlib.ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        address = stack.enter_context(_server(home))
        page, requests, errors = stack.enter_context(open_tab(width, height))
        page.goto(address)
        page.wait_for_function(
            """() => window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel
                ?.status === "idle" && !document.querySelector("#jupyterlab-splash")""",
            polling=200,
        )
        page.evaluate("jupyterapp.shell.collapseLeft()")

        (connection_file,) = (home / "runtime").glob("kernel-*.json")
        kernel = BlockingKernelClient(connection_file=str(connection_file))
        kernel.load_connection_file()
        kernel.start_channels(iopub=False, stdin=False, hb=False, control=False)
        stack.callback(kernel.stop_channels)
        lab = Lab(page, kernel, requests, errors)
        lab.python("import numpy as np, stencillab as sl")
        yield lab
