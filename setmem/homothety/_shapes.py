"""Ready-made shapes for homothetic bounds. For a ball, use `Ellipsoid`."""

import itertools

import numpy as np

from setmem._checks import as_count
from setmem.sets import Box, Polytope

_MOST_CROSS_DIMENSIONS = 10


def cube(dimension: int) -> Polytope:
    """The unit cube, 0 ≤ s ≤ 1. Its scale in a bound is the longest side of the bounding box."""
    size = as_count(dimension, "dimension", 1)
    return Polytope.from_box(Box(np.zeros(size), np.ones(size)))


def simplex(dimension: int) -> Polytope:
    """The corner s ≥ 0, Σ s ≤ 1: no solid shape has fewer faces."""
    size = as_count(dimension, "dimension", 1)
    return Polytope(np.vstack([-np.eye(size), np.ones(size)]), np.append(np.zeros(size), 1))


def cross_polytope(dimension: int) -> Polytope:
    """The ball of the 1-norm, ``sum(abs(s)) <= 1``. It has 2ⁿ faces; the limit is 10 dimensions."""
    size = as_count(dimension, "dimension", 1)
    if size > _MOST_CROSS_DIMENSIONS:
        raise ValueError(
            f"dimension {size} would need 2^{size} faces; the limit is {_MOST_CROSS_DIMENSIONS}"
        )
    return Polytope(list(itertools.product([-1, 1], repeat=size)), np.ones(2**size))
