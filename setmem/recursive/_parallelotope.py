"""Vicino and Zappa's outer parallelotope."""

import numpy as np

from setmem._checks import Array
from setmem.recursive._compiled import kernel
from setmem.recursive._estimator import Estimator
from setmem.sets import Box, Zonotope


class OuterParallelotope(Estimator):
    """Keep n strips. At each sample, tighten all n + 1 against one another and drop the worst.

    The one dropped is the one whose loss leaves the least volume. This is plain floating point,
    with strips widened as in `OuterEllipsoid`.

    Examples
    --------
    >>> estimator = OuterParallelotope(Box([0, 0], [4, 4]), noise=0.5)
    >>> estimator.update([1, -1], 0)
    >>> round(estimator.region.volume(), 6)
    4.0
    """

    def __init__(self, prior: Box, noise: float) -> None:
        super().__init__(prior, noise)
        self._center, self._edges = prior.center, np.diag((1 + 1e-11) * prior.widths / 2)

    @property
    def region(self) -> Zonotope:
        """The parallelotope, as a zonotope with n generators."""
        return Zonotope(self._center, self._edges.T)

    def _take(self, Phi: Array, y: Array, start: int, stop: int) -> None:
        slopes = np.empty(len(self._center))
        reached = _wrap(self._center, self._edges, slopes, Phi, y, self._noise, start, stop)
        self._advance_to(reached, start, stop)


@kernel
def _wrap(
    center: Array,
    edges: Array,
    slopes: Array,
    Phi: Array,
    y: Array,
    noise: float,
    start: int,
    stop: int,
) -> int:
    """The parallelotope is ``center + edges.T @ w``, with each abs(w[i]) <= 1."""
    size = len(center)
    for t in range(start, stop):
        error, terms, reach = y[t], abs(y[t]), 0.0
        for i in range(size):
            error -= Phi[t, i] * center[i]
            terms += abs(Phi[t, i] * center[i])
            slope = 0.0
            for j in range(size):
                slope += edges[i, j] * Phi[t, j]
                terms += 0.01 * abs(edges[i, j] * Phi[t, j])
            slopes[i] = slope
            reach += abs(slope)
        radius = noise + 1e-11 * terms
        if abs(error) > radius + reach:
            return t
        if abs(error) + reach <= radius:
            continue

        # The new strip is low <= slopes @ w <= high. Narrow it, and then each w[i] in its light.
        low, high = max(error - radius, -reach), min(error + radius, reach)
        middle, half, steepest = (low + high) / 2, (high - low) / 2, 0
        for i in range(size):
            if slopes[i]:
                least = max(-1.0, 1 - (reach - low) / abs(slopes[i]))
                most = min(1.0, (reach + high) / abs(slopes[i]) - 1)
                shift, shrink = np.sign(slopes[i]) * (least + most) / 2, (most - least) / 2
                for j in range(size):
                    center[j] += shift * edges[i, j]
                    edges[i, j] *= shrink
                middle -= shift * slopes[i]
                slopes[i] *= shrink
            if abs(slopes[i]) > abs(slopes[steepest]):
                steepest = i

        # Swapping the new strip for strip i multiplies the volume by half / abs(slopes[i]).
        if abs(slopes[steepest]) > half:
            for j in range(size):
                unit = edges[steepest, j] / slopes[steepest]
                for i in range(size):
                    edges[i, j] -= slopes[i] * unit
                center[j] += middle * unit
                edges[steepest, j] = half * unit
    return stop
