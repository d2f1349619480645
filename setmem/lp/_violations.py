"""Find, without error, a constraint that a rational point violates."""

import sys

import numpy as np

from setmem._checks import Array
from setmem.lp import rational
from setmem.lp._constraints import Constraints
from setmem.lp.rational import Vector

_EPS = sys.float_info.epsilon
_SIDES = (1, -1)


class ViolationFinder:
    """Floats with an error bound settle nearly every row; rationals settle the rest.

    A side's excess is the amount by which a point breaks it. Excesses are stored for one point,
    the anchor, as two rows (upper sides, lower sides) and updated from there. When rounding
    leaves many rows in doubt the anchor moves, so that nearby points are cheap again.
    """

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self._matrix = np.asfortranarray(constraints.matrix)
        self._magnitudes = np.abs(self._matrix)
        limits = np.stack([constraints.upper, -constraints.lower])
        self._present = np.isfinite(limits)
        self._anchor = rational.exact_vector(np.zeros(constraints.dimension))
        with np.errstate(over="ignore"):
            self._move_anchor(
                self._anchor, -limits - np.outer(_SIDES, constraints.offset), np.zeros(limits.shape)
            )

    def find(
        self, point: Vector, ray: Vector | None, satisfied: list[int], *, first: bool
    ) -> tuple[int, int] | None:
        """A (row, side) violated by ``point + M * ray`` for all large M, or None.

        Rows in `satisfied` are not examined. The choice is the clearest violation, or with
        `first` the one in the lowest row.
        """
        excess, error = self._excess_at(point)
        with np.errstate(all="ignore"):
            suspect = self._present & ~(excess + error <= 0)  # NaN stays suspect
        suspect[:, satisfied] = False
        violations: list[tuple[int, int]] = []

        if ray is not None:
            drift = rational.signed_product(self._matrix, self._magnitudes, ray)
            suspect &= drift == 0
            outward = np.where(self._present, np.outer(_SIDES, drift), 0.0)
            indices, rows = np.nonzero(outward > 0)
            violations += _best(indices, rows, outward[indices, rows], first)

        indices, rows = np.divmod(np.flatnonzero(suspect), len(self._constraints) or 1)
        with np.errstate(all="ignore"):
            certain = excess[indices, rows] > error[indices, rows]
            clarity = excess[indices, rows] / error[indices, rows]
        if first or not violations:
            violations += _best(indices[certain], rows[certain], clarity[certain], first)
        if (first or not violations) and not certain.all():
            indices, rows = indices[~certain], rows[~certain]
            violated = self._settle(point, indices, rows, excess, error)
            violations += _best(
                indices[violated], rows[violated], excess[indices, rows][violated], first
            )
        return min(violations, default=None)

    def _excess_at(self, point: Vector) -> tuple[Array, Array]:
        step = rational.minus(point, self._anchor)
        change, error = rational.approximate_product(self._matrix, self._magnitudes, step)
        excess = np.empty_like(self._excess)
        with np.errstate(all="ignore"):
            np.add(self._excess[0], change, out=excess[0])
            np.subtract(self._excess[1], change, out=excess[1])
            return excess, self._error + error

    def _settle(
        self, point: Vector, indices: np.ndarray, rows: np.ndarray, excess: Array, error: Array
    ) -> np.ndarray:
        """Which of these sides are violated; their exact excess is written into `excess`."""
        violated = []
        for chunk in rational.chunks(np.column_stack([indices, rows])):
            values = rational.times(rational.exact_matrix(self._matrix[chunk[:, 1]]), point)
            for (index, row), value in zip(chunk.tolist(), values, strict=True):
                side = _SIDES[index]
                amount = side * (value - self._constraints.exact_bound(row, side))
                excess[index, row] = rational.nearest(amount)
                error[index, row] = sys.float_info.min if amount else 0.0
                violated.append(amount > 0)
        if len(rows) > 8 * len(point):
            self._move_anchor(point, excess, error)
        return np.array(violated, dtype=bool)

    def _move_anchor(self, point: Vector, excess: Array, error: Array) -> None:
        self._anchor, self._excess = point, excess
        self._error = error * (1 + 4 * _EPS) + 4 * _EPS * np.abs(excess)


def _best(
    indices: np.ndarray, rows: np.ndarray, scores: Array, first: bool
) -> list[tuple[int, int]]:
    if not len(rows):
        return []
    best = np.argmin(rows) if first else np.argmax(scores)
    return [(int(rows[best]), _SIDES[indices[best]])]
