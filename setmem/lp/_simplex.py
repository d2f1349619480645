"""The dual simplex method in rational arithmetic.

A basis is n independent rows. Writing the objective as a combination of them gives the
multipliers. Holding each row at the bound that its multiplier's sign points to gives a vertex,
and the multipliers prove that nothing feasible does better. If the vertex is itself feasible,
it is optimal; if not, a violated row is swapped in.

A bound that is absent is stood in for by a number M, larger than any other. Every basis is then
a valid start, and a vertex that depends on M is the ray of an unbounded problem.
"""

from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from setmem.lp import rational
from setmem.lp._conditioning import Coordinates
from setmem.lp._constraints import Constraints
from setmem.lp._violations import ViolationFinder
from setmem.lp.rational import Vector

_REMEMBERED_VERTICES = 4096


@dataclass(frozen=True)
class Optimum:
    """An optimal `point`, or if there is a `ray`, ``point + M * ray`` feasible for large M."""

    point: Vector
    ray: Vector | None
    value: fmpq | None
    basis: tuple[int, ...] = ()

    @property
    def bound(self) -> float:
        """The maximum, rounded upward."""
        return float("inf") if self.value is None else rational.round_up(self.value)


@dataclass(frozen=True)
class Conflict:
    """Rows that no point satisfies together, of which none can be spared."""

    rows: tuple[int, ...]

    @property
    def bound(self) -> float:
        return float("-inf")


class ExactSimplex:
    """Maximises over fixed constraints. Row ``-1 - j`` is the variable j itself, without bounds."""

    def __init__(self, constraints: Constraints, coordinates: Coordinates) -> None:
        self._constraints = constraints
        self._finder = ViolationFinder(constraints, coordinates)
        self._feasible: dict[frozenset[tuple[int, int]], tuple[Vector, Vector | None]] = {}

    def maximize(self, objective: Vector, guess: dict[int, int]) -> Optimum | Conflict:
        """Start from `guess`, which maps rows to sides and may be wrong in any way."""
        basis, multipliers = self._starting_basis(guess, objective)
        sides = [guess.get(row, 0) for row in basis]
        stalled = 0
        while True:
            sides = list(map(self._side, basis, sides, multipliers))
            matrix = fmpq_mat([self._row(row) for row in basis])
            key = frozenset(zip(basis, sides, strict=True))
            point, ray = self._feasible.get(key) or self._vertex(matrix, basis, sides)
            # Bland's rule, lowest row first, cannot cycle; it is slow, so it waits for a stall.
            entering = None
            if key not in self._feasible:
                rows = [row for row in basis if row >= 0]
                entering = self._finder.find(point, ray, rows, first=stalled > 3 * len(basis))
            if entering is None:
                if len(self._feasible) < _REMEMBERED_VERTICES:
                    self._feasible[key] = point, ray
                value = None if ray else rational.dot(objective, point)
                return Optimum(point, ray, value, tuple(basis))

            row, side = entering
            weights = (matrix.transpose().solve(rational.column(self._row(row))) * side).entries()
            ratios = [
                (multipliers[i] / weight, basis[i], i)
                for i, weight in enumerate(weights)
                if weight and sides[i] * weight >= 0
            ]
            if not ratios:
                blamed = [other for other, weight in zip(basis, weights, strict=True) if weight]
                return Conflict(tuple(sorted([row, *blamed])))
            step, _, leaving = min(ratios)
            multipliers = rational.minus(multipliers, [step * weight for weight in weights])
            basis[leaving], sides[leaving], multipliers[leaving] = row, side, step * side
            stalled = 0 if step else stalled + 1

    def _starting_basis(self, guess: dict[int, int], objective: Vector) -> tuple[list[int], Vector]:
        size = self._constraints.dimension

        def transposed(rows: list[int]) -> fmpq_mat:
            return fmpq_mat([self._row(row) for row in rows]).transpose()

        basis, target = list(guess), rational.column(objective)
        if len(basis) == size:
            try:
                return basis, transposed(basis).solve(target).entries()
            except ZeroDivisionError:
                pass  # singular: fill it up as a short guess is
        candidates = basis + [-1 - j for j in range(size)]
        basis = [candidates[i] for i in rational.pivot_columns(transposed(candidates))]
        return basis, transposed(basis).solve(target).entries()

    def _row(self, row: int) -> Vector:
        if row < 0:
            return rational.unit_vector(-1 - row, self._constraints.dimension)
        return self._constraints.exact_row(row)

    def _bound(self, row: int, side: int) -> fmpq | None:
        return None if row < 0 else self._constraints.exact_bound(row, side)

    def _side(self, row: int, current: int, multiplier: fmpq) -> int:
        """Where to hold a basic row. One that the objective ignores has no need of M."""
        if multiplier:
            return rational.sign(multiplier)
        choices = (current, -current) if current else (1, -1)
        return next((side for side in choices if self._bound(row, side) is not None), 0)

    def _vertex(
        self, matrix: fmpq_mat, basis: list[int], sides: list[int]
    ) -> tuple[Vector, Vector | None]:
        bounds = list(map(self._bound, basis, sides))
        finite = [0 if bound is None else bound for bound in bounds]
        infinite = [side * (bound is None) for side, bound in zip(sides, bounds, strict=True)]
        ray = matrix.solve(rational.column(infinite)).entries() if any(infinite) else None
        return matrix.solve(rational.column(finite)).entries(), ray
