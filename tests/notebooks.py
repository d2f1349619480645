"""Read the book's notebooks as data."""

import re

import nbformat

from tools import notebooks

NOTEBOOKS = {path: nbformat.read(path, as_version=4) for path in notebooks()}


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", ())]


def solution_code(name):
    """The Python blocks of the printed solution to the exercise `name`."""
    cells = [cell for notebook in NOTEBOOKS.values() for cell in notebook.cells]
    (text,) = [
        c.source for c in tagged(cells, "solution") if f"{{solution}} ex-{name}\n" in c.source
    ]
    return "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
