"""Fogel and Huang's outer ellipsoid."""

import math

import numpy as np

from setmem._checks import Array
from setmem.recursive._compiled import inlined, kernel
from setmem.recursive._estimator import Estimator
from setmem.sets import Box, Ellipsoid


class OuterEllipsoid(Estimator):
    """At each sample, wrap the part of the ellipsoid inside the strip in a new ellipsoid.

    The new one is the least in volume of Fogel and Huang's family. With `tighten`, the strip is
    first narrowed to the part that meets the ellipsoid, after Belforte, Bona and Cerone.

    This is plain floating point. Strips are widened by 1e-11 of their terms, far more than the
    rounding of any practical number of steps.

    Examples
    --------
    >>> estimator = OuterEllipsoid(Box([0], [10]), noise=1)
    >>> estimator.run([1, 2, 4], [3.5, 5.5, 12.5])
    >>> estimator.center.round(4)
    array([3.0625])
    """

    def __init__(self, prior: Box, noise: float, *, tighten: bool = True) -> None:
        super().__init__(prior, noise)
        self._tighten, self._center = bool(tighten), prior.center
        self._axes = np.diag(math.sqrt(prior.dimension) * (1 + 1e-11) * prior.widths / 2)

    @property
    def region(self) -> Ellipsoid:
        """The ellipsoid."""
        return Ellipsoid.from_factor(self._center, self._axes.T)

    def _take(self, Phi: Array, y: Array, start: int, stop: int) -> None:
        work = np.empty((2, len(self._center)))
        reached = _wrap(
            self._center, self._axes, work, Phi, y, self._noise, start, stop, self._tighten
        )
        self._advance_to(reached, start, stop)


@kernel
def _wrap(
    center: Array,
    axes: Array,
    work: Array,
    Phi: Array,
    y: Array,
    noise: float,
    start: int,
    stop: int,
    tighten: bool,
) -> int:
    """The ellipsoid is ``center + axes.T @ w``, |w| <= 1. A factor cannot go indefinite."""
    size, direction, push = len(center), work[0], work[1]
    for t in range(start, stop):
        error, terms, reach = y[t], abs(y[t]), 0.0
        for i in range(size):
            error -= Phi[t, i] * center[i]
            terms += abs(Phi[t, i] * center[i])
            along = 0.0
            for j in range(size):
                along += axes[i, j] * Phi[t, j]
                terms += 0.01 * abs(axes[i, j] * Phi[t, j])
            direction[i], reach = along, max(reach, abs(along))
        radius = noise + 1e-11 * terms
        if reach:
            squares = 0.0
            for i in range(size):
                squares += (direction[i] / reach) ** 2
            reach *= math.sqrt(squares)
        if abs(error) > radius + reach:
            return t
        if abs(error) + reach <= radius:
            continue

        # In the unit ball of w, the strip runs from `low` to `high` along `direction`.
        low, high = (error - radius) / reach, (error + radius) / reach
        if tighten:
            low, high = max(low, -1.0), min(high, 1.0)
        middle, half = (low + high) / 2, max((high - low) / 2, 1e-15)
        shift, across, along = _best_wrapping(middle, half, size)
        if along == across == 1:
            continue
        for i in range(size):
            direction[i] /= reach
            push[i] = 0.0
        for i in range(size):
            for j in range(size):
                push[j] += direction[i] * axes[i, j]
        for i in range(size):
            center[i] += shift * push[i]
            for j in range(size):
                axes[i, j] = across * axes[i, j] + (along - across) * direction[i] * push[j]
    return stop


@inlined
def _best_wrapping(middle: float, half: float, size: int) -> tuple[float, float, float]:
    """The centre, and the semi-axes across and along the strip, of the best member of

    ``|w|² + p (w₁ - middle)² <= 1 + p half²``. Its volume is least at a root of a p² + b p + c.
    """
    a = (size - 1) * half**2
    b = (2 * size - 1) * half**2 + middle**2 - 1
    c = size * (half**2 - middle**2) - 1
    if c >= 0:
        return 0.0, 1.0, 1.0
    if size == 1 and b <= 1e-9:
        return middle, half, half  # on a line, the strip itself
    root = math.sqrt(b * b - 4 * a * c)
    p = (root - b) / (2 * a) if b < 0 else -2 * c / (b + root)
    # 1 + p half² - p middle² / (1 + p), arranged to keep its digits when the strip barely touches.
    level = (1 + p * (1 - middle) * (1 + middle)) / (1 + p) + p * half**2
    level = max(level, 0.0) + 1e-15
    return middle * p / (1 + p), math.sqrt(level), math.sqrt(level / (1 + p))
