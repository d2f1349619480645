"""Guess an optimal basis with HiGHS, on centred and scaled rows, of which it sees only a few."""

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
        self._highs = highspy.Highs()
        for option, value in {
            "output_flag": False,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "simplex_iteration_limit": 1000 + 100 * size,
        }.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(size, np.full(size, -_VARIABLE_LIMIT), np.full(size, _VARIABLE_LIMIT))
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._add_worst(np.maximum(self._lower, -self._upper), -np.inf, 12 * size + 16)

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
            values = self._matrix @ np.array(self._highs.getSolution().col_value)
            excess = np.maximum(values - self._upper, self._lower - values)
            if not self._add_worst(excess, _TOLERANCE, 2 * len(cost)):
                break
        statuses = zip(self._working, self._highs.getBasis().row_status, strict=False)
        return {row: _SIDE_OF[status] for row, status in statuses if status in _SIDE_OF}

    def _add_worst(self, excess: Array, threshold: float, most: int) -> bool:
        excess[self._working] = -np.inf
        rows = np.flatnonzero(excess > threshold)
        if len(rows) > most:
            rows = rows[np.argpartition(excess[rows], -most)[-most:]]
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
    weights = _row_weights(matrix, upper - lower) * np.isfinite(middle)

    size = len(units)
    targets = np.nan_to_num((constraints.offset + middle) * weights, posinf=0, neginf=0)
    triangle = np.nan_to_num(_triangular_factor(matrix * weights[:, None], targets))
    balance = _positive(np.abs(triangle[:, :size]).max(axis=0))
    left, singular, right = np.linalg.svd(triangle[:size, :size] / balance)
    resolved = singular > 1e-14 * singular[0]
    transform = right.T / np.where(resolved, singular, 1) / balance[:, None]
    center = transform @ (resolved * (left.T @ triangle[:size, size]))

    shift = constraints.offset - matrix @ center
    matrix = (transform.T @ matrix.T).T
    lengths = _positive(np.sqrt(np.einsum("ij,ij->i", matrix, matrix)))
    matrix /= lengths[:, None]
    lower, upper = (lower + shift) / lengths, (upper + shift) / lengths
    distances = np.abs(np.concatenate([lower, upper]))
    factor = _TYPICAL_DISTANCE / _typical(distances)
    # HiGHS turns down a whole batch of rows for one entry that it finds out of range.
    far = 1e6 * _VARIABLE_LIMIT
    lower = np.where(lower * factor > -far, np.minimum(lower * factor, far), -np.inf)
    upper = np.where(upper * factor < far, np.maximum(upper * factor, -far), np.inf)
    matrix[~np.isfinite(matrix)] = 0
    return matrix, lower, upper, transform / units[:, None]


def _triangular_factor(matrix: Array, last_column: Array) -> Array:
    """R of a QR factorisation, block by block: threads make one tall QR slow and erratic."""
    rows, width = len(matrix), matrix.shape[1] + 1
    height = max(256, 4 * width)
    padded = np.zeros(((rows // height + 1) * height, width))
    padded[:rows, :-1], padded[:rows, -1] = matrix, last_column
    triangles = np.vstack(np.linalg.qr(padded.reshape(-1, height, width), mode="r"))
    if len(triangles) == width:
        return triangles
    return _triangular_factor(triangles[:, :-1], triangles[:, -1])


def _row_weights(matrix: Array, widths: Array) -> Array:
    """A strip counts by its narrowness; any other row as much as a typical strip."""
    lengths = _positive(np.abs(matrix).max(axis=1))
    sharpness = lengths / widths
    typical = _typical(sharpness)
    is_strip = (widths > 0) & (widths < np.inf)
    return np.where(is_strip, np.minimum(sharpness / typical, 1e6), 1) / lengths


def _positive(values: Array) -> Array:
    return np.where((values > 0) & (values < np.inf), values, 1.0)


def _typical(values: Array) -> float:
    sample = values[:: 1 + len(values) // 256]
    sample = np.sort(sample[(sample > 0) & (sample < np.inf)])
    return float(sample[len(sample) // 2]) if len(sample) else 1.0
