"""Execute notebooks, and store of their outputs only what nbval compares: the text."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from tools import notebooks

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}


def strip(notebook: nbformat.NotebookNode) -> None:
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        cell.metadata = {k: v for k, v in cell.metadata.items() if k in ("tags", "mystnb")}
        if "hide-input" in cell.metadata.get("tags", ()):
            cell.metadata["jupyter"] = {"source_hidden": True}  # folds it in JupyterLab too
        for output in cell.get("outputs", ()):
            if "data" in output:
                output.data, output.metadata = {"text/plain": output.data["text/plain"]}, {}


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    resources = {"metadata": {"path": path.parent}}
    NotebookClient(notebook, resources=resources, coalesce_streams=True, timeout=300).execute()
    strip(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    for notebook_path in [Path(name) for name in sys.argv[1:]] or notebooks():
        print(f"Refreshing {notebook_path.name}", flush=True)
        refresh(notebook_path)
