"""What builds the book. None of this is installed with `setmem`."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def notebooks() -> list[Path]:
    return sorted((ROOT / "book").glob("*/*.ipynb"))
