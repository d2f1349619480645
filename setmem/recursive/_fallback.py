"""What the compiled loop cannot settle, the exact solver does."""

import numpy as np

from setmem._checks import Array
from setmem.lp import Conflict, Constraints, LinearProgram, rational
from setmem.recursive import _face_kernels as kernels
from setmem.recursive._faces import NEAR, PROGRAMS, ROWS, SAMPLES, Faces, resized


def pool_of(faces: Faces) -> Constraints:
    count = faces.counts[ROWS]
    return Constraints.at_most(faces.rows[:, :count].T.copy(), faces.limits[:count].copy())


def take_exactly(
    faces: Faces, phi: Array, y: float, noise: float, exact_until: int
) -> Conflict | None:
    """Take in a sample by HiGHS and exact arithmetic. A conflict leaves `faces` half changed."""
    faces.counts[PROGRAMS] += np.count_nonzero(np.abs(phi @ faces.vertices - y) > noise)
    kernels.add_strip(faces, phi, y, noise)
    faces.counts[NEAR] = faces.counts[ROWS]
    while True:
        program = LinearProgram(pool_of(faces))
        if program.conflict:
            return program.conflict
        for face in range(len(faces.bounds)):
            _install(faces, face, program)
        if not kernels.rescale(faces):
            break
    faces.counts[SAMPLES] += 1
    kernels.tidy(faces, exact_until)
    return None


def _install(faces: Faces, face: int, program: LinearProgram) -> None:
    size = len(faces.magnitudes)
    objective = rational.unit_vector(face % size, size, 1 if face < size else -1)
    best = program.maximize(objective)
    faces.bounds[face] = min(faces.bounds[face], best.bound)
    # Where the optimum is a whole edge or facet, the kernel's own tilt picks one of its vertices.
    tilt = rational.exact_vector(faces.tilt)
    weight = (-1 if face < size else 1) / (tilt[face % size] * 2**400)
    best = program.maximize(rational.minus(objective, [weight * entry for entry in tilt]))
    inverse = rational.exact_matrix(program.constraints.matrix[list(best.basis)]).inv()
    faces.bases[face], faces.ages[face] = best.basis, 0
    faces.inverses[face] = rational.nearest_matrix(inverse).T
    faces.vertices[:, face] = rational.nearest_vector(best.point)


def with_room(faces: Faces) -> Faces:
    """Of rows with the same coefficients keep only the tightest, and then enlarge the pool."""
    count, prior_rows = faces.counts[ROWS], len(faces.bounds)
    # Comparing whole rows is slow, so first see whether any two could be equal.
    if len(np.unique(faces.tilt @ faces.rows[:, :count])) < 0.9 * count:
        order = np.argsort(faces.measured[:count], kind="stable")
        faces.places[:count] = np.arange(count) < prior_rows
        faces.places[order[np.unique(faces.rows[:, order], axis=1, return_index=True)[1]]] = 1
        kernels.compact(faces)
    return resized(faces, max(len(faces.limits), 3 * int(faces.counts[ROWS])))
