"""One set of constraints, asked many questions."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from setmem._checks import Array
from setmem.lp import rational
from setmem.lp._conditioning import Coordinates, exact_coordinates
from setmem.lp._constraints import Constraints
from setmem.lp._guess import BasisGuesser
from setmem.lp._simplex import Conflict, ExactSimplex, Optimum
from setmem.lp.rational import Vector

# With no more rows than this, repairing a bad guess is cheaper than making a good one.
_FEW_ROWS = 24


class LinearProgram:
    """Exact maxima over fixed constraints; each question starts where the last one ended."""

    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints
        self._last: tuple[Vector, Optimum | Conflict] | None = None

    def __reduce__(self) -> tuple[type, tuple[Constraints]]:
        return LinearProgram, (self.constraints,)  # a HiGHS instance cannot be pickled

    @cached_property
    def _solvers(self) -> tuple[Coordinates, BasisGuesser, ExactSimplex]:
        rows = self.constraints
        coordinates, guesser = Coordinates(rows.matrix), BasisGuesser(rows)
        if not guesser.is_reliable and len(rows) > _FEW_ROWS:
            coordinates = exact_coordinates(rows)
            guesser = BasisGuesser(replace(rows, matrix=coordinates.matrix))
        return coordinates, guesser, ExactSimplex(rows, coordinates)

    def solve(self, objective: Vector) -> Optimum | Conflict:
        """Maximise ``objective @ x``."""
        if self._last is None or self._last[0] != objective:
            coordinates, guesser, simplex = self._solvers
            guess = guesser.guess(rational.nearest_vector(coordinates.of_objective(objective)))
            self._last = list(objective), simplex.maximize(objective, guess)
        return self._last[1]

    def maximize(self, objective: Vector) -> Optimum:
        """`solve`, for constraints known to be consistent."""
        result = self.solve(objective)
        assert isinstance(result, Optimum)
        return result

    @cached_property
    def conflict(self) -> Conflict | None:
        # Any objective tells; a zero one would make every pivot degenerate.
        result = self.solve(rational.unit_vector(0, self.constraints.dimension))
        return result if isinstance(result, Conflict) else None

    def ranges(self, rows: Array) -> tuple[Array, Array]:
        """The least and the greatest value of each entry of ``rows @ x``, rounded outward."""
        # All the maxima first: neighbouring rows tend to share a vertex.
        upper = [self.solve(rational.exact_vector(row)).bound for row in rows]
        lower = [0.0 - self.solve(rational.exact_vector(-row)).bound for row in rows]
        return np.array(lower), np.array(upper)
