"""The greatest area in a family of polygons, as a second-order cone program.

A polygon with given edge directions is a first vertex and a list of edge lengths. Its area is a
quadratic form in the lengths with just one positive eigenvalue (this is Minkowski's inequality
for mixed areas), so the square root of the area is concave.
"""

import numpy as np
from scipy.linalg import null_space

from setmem._checks import Array
from setmem.homothety._widths import Family


def largest_area(family: Family) -> tuple[Array, float]:
    """The ζ whose polygon is largest, and its area in the coordinates η."""
    faces = np.flatnonzero(family.own.any(axis=1))
    faces = faces[np.argsort(np.arctan2(family.own[faces, 1], family.own[faces, 0]))]
    normals = family.own[faces]
    tangents = normals[:, ::-1] * [-1, 1] / np.hypot(*normals.T)[:, None]
    closed = null_space(tangents.T)  # the lengths for which the boundary returns to its start
    crosses = np.triu(
        np.outer(tangents[:, 0], tangents[:, 1]) - np.outer(tangents[:, 1], tangents[:, 0])
    )
    form = closed.T @ (crosses + crosses.T) @ closed / 4
    values, vectors = np.linalg.eigh(form)
    roots = np.sqrt(np.abs(values))[:, None] * vectors.T
    roots[-1] *= np.sign(closed.sum(axis=0) @ vectors[:, -1])

    # The variables are ζ, the first vertex, the coordinates of the lengths, and √area.
    shared, extra = family.shared.shape[1], closed.shape[1] + 3
    program, variables = family.program(extra), np.eye(shared + extra)
    first, shape, root = variables[shared : shared + 2], variables[shared + 2 : -1], variables[-1]
    lengths = closed @ shape
    starts = first + np.cumsum(tangents[:, :, None] * lengths[:, None], axis=0)
    heights = np.einsum("fk,fkv->fv", normals, starts)
    program.at_most(heights + family.shared[faces] @ variables[:shared], family.limits[faces])
    program.at_most(-lengths, np.zeros(len(faces)))
    program.norm_at_most(np.vstack([roots[::-1] @ shape, root]), np.zeros(len(roots) + 1))
    solution = program.maximize(root)
    return solution[:shared], float(solution[-1] ** 2)
