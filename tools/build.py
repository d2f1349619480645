"""Build the site from nothing, with warnings as errors."""

import shutil
import subprocess
import sys

from tools import ROOT

SITE = ROOT / "_build" / "html"
_STAMP = ROOT / "_build" / "finished"
_JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]


def build() -> int:
    # Sphinx cannot see that a change to setmem outdates a page, so nothing is reused.
    shutil.rmtree(ROOT / "_build", ignore_errors=True)
    code = subprocess.call([*_JUPYTER_BOOK, "build", ".", "-W", "-n", "--keep-going"], cwd=ROOT)
    if not code:
        _STAMP.touch()
    return code


def is_current() -> bool:
    """Whether a build succeeded after the last change to anything that goes into it."""
    sources = [ROOT / "_config.yml", ROOT / "_toc.yml"]
    for folder in ("book", "setmem", "tools"):
        sources += [p for p in (ROOT / folder).rglob("*.*") if "__pycache__" not in p.parts]
    return _STAMP.exists() and _STAMP.stat().st_mtime > max(p.stat().st_mtime for p in sources)


if __name__ == "__main__":
    sys.exit(build())
