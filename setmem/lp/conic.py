"""Convex programs that are not linear, by Clarabel, in plain floating point."""

import clarabel
import numpy as np
from scipy import sparse

from setmem._checks import Array
from setmem._errors import SolverError

# Tried in turn: shorter steps, or less regularisation, get past most stalls.
_ATTEMPTS = (
    {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10},
    {"max_step_fraction": 0.8},
    {"max_step_fraction": 0.5, "equilibrate_enable": False, "max_iter": 500},
    {"static_regularization_constant": 1e-12, "iterative_refinement_max_iter": 50},
    {
        "static_regularization_constant": 1e-12,
        "max_step_fraction": 0.7,
        "equilibrate_enable": False,
    },
    {"max_step_fraction": 0.9, "tol_gap_abs": 1e-7, "tol_gap_rel": 1e-7, "tol_feas": 1e-7},
)


class ConicProgram:
    """Constraints on a vector of `size` variables. The caller scales them to be near 1."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._blocks: list[tuple[sparse.csr_matrix, Array, object]] = []

    def at_most(self, matrix: Array, limits: Array) -> None:
        """``matrix @ x <= limits``."""
        self._add(-matrix, limits, clarabel.NonnegativeConeT(len(limits)))

    def norm_at_most(self, matrix: Array, shift: Array) -> None:
        """With ``v = matrix @ x + shift``: ``norm(v[1:]) <= v[0]``."""
        self._add(matrix, shift, clarabel.SecondOrderConeT(len(shift)))

    def product_at_least(self, factors: Array, spare: Array) -> Array:
        """Bound the product of ``factors @ x`` below, and return the row to maximise for it.

        Pairs are joined by m² <= a b, then pairs of those, each using one of the `spare` variables;
        twice as many as there are factors is enough. These cones are symmetric, and the solver
        stalls on them far less often than on exponential ones.
        """
        one = np.append(np.zeros(self._size), 1.0)
        level, fresh = (
            list(np.pad(factors, [(0, 0), (0, 1)])),
            iter(np.pad(spare, [(0, 0), (0, 1)])),
        )
        while len(level) > 1:
            pairs, level = list(zip(level[::2], [*level[1::2], one], strict=False)), []
            for a, b in pairs:
                level.append(next(fresh))
                rows = np.array([a + b, a - b, 2 * level[-1]])
                self.norm_at_most(rows[:, :-1], rows[:, -1])
        for unused in fresh:
            self.norm_at_most(np.array([np.zeros(self._size), unused[:-1]]), np.array([1.0, 0.0]))
        return level[0][:-1]

    def maximize(self, objective: Array) -> Array:
        matrices, shifts, cones = zip(*self._blocks, strict=True)
        data = -objective, sparse.csc_matrix(-sparse.vstack(matrices)), np.concatenate(shifts)
        for options in _ATTEMPTS:
            settings = clarabel.DefaultSettings()
            for name, value in {"verbose": False, **options}.items():
                setattr(settings, name, value)
            no_quadratic = sparse.csc_matrix((self._size, self._size))
            solution = clarabel.DefaultSolver(no_quadratic, *data, list(cones), settings).solve()
            if solution.status == clarabel.SolverStatus.Solved:
                return np.array(solution.x)
        raise SolverError(f"the conic solver stopped with status {solution.status}")

    def _add(self, matrix: Array, shift: Array, cone: object) -> None:
        self._blocks.append((sparse.csr_matrix(matrix), shift, cone))
