"""Guess an optimal basis with HiGHS, on centred and scaled rows, of which it sees only a few."""

import math

import highspy
import numpy as np

from setmem._checks import Array
from setmem.lp._constraints import Constraints

# In the scaled variables a typical row lies at this distance from the origin.
_TYPICAL_DISTANCE = 100.0
_VARIABLE_LIMIT = 1e9
_TOLERANCE = 1e-7
_MOST_ROUNDS = 100
_SIDE_OF = {highspy.HighsBasisStatus.kUpper: 1, highspy.HighsBasisStatus.kLower: -1}


class BasisGuesser:
    """Row generation: solve on a working set, add the rows violated most, and solve again.

    Nothing here has to be right, so nothing here raises on bad scaling or solver trouble.
    """

    def __init__(self, constraints: Constraints) -> None:
        size = constraints.dimension
        with np.errstate(all="ignore"):
            self._matrix, self._lower, self._upper, self._transform = _normalized(constraints)
        self._variables = np.arange(size, dtype=np.int32)
        self._working: list[int] = []
        self._outside = np.ones(len(self._matrix), dtype=bool)
        self._highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_strategy": 0,  # primal after a new objective, dual after new rows
            "simplex_iteration_limit": 1000 + 100 * size,
        }.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(size, np.full(size, -_VARIABLE_LIMIT), np.full(size, _VARIABLE_LIMIT))
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._distances = np.minimum(-self._lower, self._upper)
        self._focus(0.0)
        self._add_worst(np.arange(len(self._matrix)), -self._distances, -np.inf, 10 * size + 16)

    def guess(self, objective: Array) -> dict[int, int]:
        """Rows that seem to bind at the maximum, each with its side."""
        with np.errstate(all="ignore"):
            cost = objective @ self._transform
            cost = np.nan_to_num(cost / np.abs(cost).max(), posinf=0, neginf=0)
        self._highs.changeColsCost(len(cost), self._variables, cost)
        for _ in range(_MOST_ROUNDS):
            self._highs.run()
            solved = self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            if not solved or len(self._working) == len(self._matrix):
                break
            point = np.array(self._highs.getSolution().col_value)
            if not self._radius / 4 <= (length := math.hypot(*point)) <= self._radius:
                self._focus(1.25 * length)
            rows, matrix, lower, upper = self._near
            values = matrix @ point
            excess = np.maximum(values - upper, lower - values)
            if not self._add_worst(rows, excess, _TOLERANCE, 4 * len(cost)):
                break
        duals = self._highs.getSolution().row_dual
        binding = {
            row: 1 if dual > 0 else -1
            for row, dual in zip(self._working, duals, strict=False)
            if dual
        }
        if len(binding) == len(cost):
            return binding
        # Slower to read, but it also has the rows that bind with a multiplier of zero.
        statuses = zip(self._working, self._highs.getBasis().row_status, strict=False)
        return {row: _SIDE_OF[status] for row, status in statuses if status in _SIDE_OF}

    def _focus(self, radius: float) -> None:
        """Set aside the rows that no point this close to the origin can violate."""
        rows = np.flatnonzero(self._distances < radius)
        self._radius = radius
        self._near = rows, self._matrix[rows], self._lower[rows], self._upper[rows]

    def _add_worst(self, rows: np.ndarray, excess: Array, threshold: float, most: int) -> bool:
        chosen = np.flatnonzero((excess > threshold) & self._outside[rows])
        if len(chosen) > most:
            chosen = chosen[np.argpartition(excess[chosen], -most)[-most:]]
        rows = rows[chosen]
        self._outside[rows] = False
        count, size = len(rows), len(self._variables)
        if count:
            self._highs.addRows(
                count,
                self._lower[rows],
                self._upper[rows],
                count * size,
                np.arange(count, dtype=np.int32) * size,
                np.tile(self._variables, count),
                self._matrix[rows].ravel(),
            )
            self._working += rows.tolist()
        return count > 0


def _normalized(constraints: Constraints) -> tuple[Array, Array, Array, Array]:
    """Unit rows and their bounds in z, and T, where ``x = center + T @ z`` up to a factor.

    The centre is a least-squares fit to the rows and T makes the columns orthonormal, which
    removes both the units and the correlation of the regressors.
    """
    lower, upper = constraints.lower, constraints.upper
    matrix = np.array(constraints.matrix, order="F")
    units = _positive(np.abs(matrix).max(axis=0, initial=0))
    matrix /= units
    middle = np.where(
        np.isinf(lower), upper, np.where(np.isinf(upper), lower, lower / 2 + upper / 2)
    )
    weights = _row_weights(matrix, upper - lower)

    matrix *= weights[:, None]
    matrix, transform = _whitened(matrix)
    shift, middle = constraints.offset * weights, np.where(np.isfinite(middle), middle * weights, 0)
    for _ in range(2):  # the second pass recovers the digits that a large offset cost the first
        shift -= matrix @ ((shift + middle) @ matrix)
    lengths = _positive(np.sqrt(np.einsum("ij,ij->i", matrix, matrix)))
    matrix /= lengths[:, None]
    lower, upper = (lower * weights + shift) / lengths, (upper * weights + shift) / lengths
    distances = np.abs(np.concatenate([lower, upper]))
    factor = _TYPICAL_DISTANCE / _typical(distances)
    # HiGHS turns down a whole batch of rows for one entry that it finds out of range.
    far = 1e6 * _VARIABLE_LIMIT
    lower = np.where(lower * factor > -far, np.minimum(lower * factor, far), -np.inf)
    upper = np.where(upper * factor < far, np.maximum(upper * factor, -far), np.inf)
    matrix[~np.isfinite(matrix)] = 0
    return matrix, lower, upper, transform / units[:, None]


def _whitened(matrix: Array) -> tuple[Array, Array]:
    """``matrix @ T``, whose columns are orthonormal or negligible, and T.

    The Gram matrix resolves a condition number of 10⁷; a second pass takes that to 10¹⁴.
    """
    transform = np.eye(matrix.shape[1])
    for last in (False, True):
        gram = np.nan_to_num(matrix.T @ matrix, posinf=0, neginf=0)
        balance = np.ones(len(gram)) if last else _positive(np.sqrt(np.diag(gram)))
        values, vectors = np.linalg.eigh(gram / balance / balance[:, None])
        resolved = values > 1e-14
        step = (
            vectors / np.sqrt(np.where(resolved, values, 1 if last else 1e-14)) / balance[:, None]
        )
        matrix, transform = (step.T @ matrix.T).T, transform @ step
        if values[0] > 1e-8:
            break
    return matrix, transform


def _row_weights(matrix: Array, widths: Array) -> Array:
    """A strip counts by its narrowness; any other row as much as a typical strip."""
    lengths = _positive(np.abs(matrix).max(axis=1))
    sharpness = lengths / widths
    typical = _typical(sharpness)
    is_strip = (widths > 0) & (widths < np.inf)
    return np.where(is_strip, np.clip(sharpness / typical, 1e-30, 1e6), 1) / lengths


def _positive(values: Array) -> Array:
    return np.where((values > 0) & (values < np.inf), values, 1.0)


def _typical(values: Array) -> float:
    sample = values[:: 1 + len(values) // 256]
    sample = np.sort(sample[(sample > 0) & (sample < np.inf)])
    return float(sample[len(sample) // 2]) if len(sample) else 1.0
