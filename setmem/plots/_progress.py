"""A progress bar that leaves nothing behind on the built page."""

import os
from collections.abc import Iterable
from typing import TypeVar

from setmem.plots._slider import STATIC_PAGE

Item = TypeVar("Item")


def progress(items: Iterable[Item], total: int) -> Iterable[Item]:
    """Pass `items` on, showing a bar while they last. A book build shows none."""
    if os.environ.get(STATIC_PAGE):
        return items
    from tqdm.auto import tqdm

    return tqdm(items, total=total, leave=False)
