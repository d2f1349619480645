"""A Sphinx extension: static sliders, and launch buttons only for a known repository."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from setmem.plots._slider import STATIC_PAGE

_GITHUB = re.compile(
    r"(?:(?:https?|ssh|git)://)?(?:[^@/]+@)?github\.com[:/]([\w.-]+/[\w.-]+?)(?:\.git)?/?"
)


def repository_url(folder: Path) -> str | None:
    """From BOOK_REPO_URL, else from a GitHub `origin`. Credentials in the address are dropped."""
    given = os.environ.get("BOOK_REPO_URL", "").strip()
    match = _GITHUB.fullmatch(given or _origin(folder))
    if given and not match:
        raise ConfigError("BOOK_REPO_URL must look like https://github.com/OWNER/NAME")
    return f"https://github.com/{match[1]}" if match else None


def _origin(folder: Path) -> str:
    # A copy unpacked inside some other project's checkout must not borrow that one's address.
    if not (folder / ".git").exists():
        return ""
    command = ["git", "-C", str(folder), "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
    except FileNotFoundError:
        return ""


def launch_options(url: str | None) -> dict[str, Any]:
    return {
        "repository_url": url or "",
        "repository_branch": os.environ.get("BOOK_REPO_BRANCH") or "main",
        "use_repository_button": bool(url),
        "launch_buttons": (
            {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
            if url
            else {}
        ),
    }


def _configure(app: Sphinx, config: Config) -> None:
    config.html_theme_options.update(launch_options(repository_url(Path(app.srcdir))))


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ[STATIC_PAGE] = "1"
    app.connect("config-inited", _configure)
    return {"parallel_read_safe": True}
