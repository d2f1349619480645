"""A slider under a real kernel, in JupyterLab served on this machine."""

import copy
import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from tests.notebooks import NOTEBOOKS
from tools import ROOT

pytestmark = pytest.mark.browser

PATIENCE = 120  # seconds


@pytest.fixture
def lab(browser, tmp_path):
    """The address and token of a JupyterLab whose files and settings are all in `tmp_path`."""
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR")
    environment = os.environ | dict.fromkeys(folders, str(tmp_path)) | {"SETMEM_STATIC_PAGE": ""}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            deadline = time.monotonic() + PATIENCE
            while not list(tmp_path.glob("jpserver-*.html")):  # written after the .json
                assert server.poll() is None and time.monotonic() < deadline, "no JupyterLab"
                time.sleep(0.2)
            details = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text())
            yield details["url"], details["token"]
        finally:
            server.terminate()


def test_a_live_slider_changes_its_picture(browser, lab, tmp_path):
    notebook = copy.deepcopy(NOTEBOOKS[ROOT / "book/1-ubb/bounded-noise.ipynb"])
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"][:4]
    nbformat.write(notebook, tmp_path / "resistor.ipynb")

    (address, token), page = lab, browser.new_page(viewport={"width": 1200, "height": 1400})
    page.set_default_timeout(1000 * PATIENCE)
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    page.goto(f"{address}lab/tree/resistor.ipynb?token={token}")
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.connectionStatus === 'connected'")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")

    picture = page.locator(".widget-html img")
    before = picture.get_attribute("src")
    page.locator(".noUi-handle").press("ArrowLeft")
    expect(picture).not_to_have_attribute("src", before, timeout=1000 * PATIENCE)
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
    page.close()
