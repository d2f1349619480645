"""The projection of a polytope on some of its coordinates.

The faces' directions are found exactly and rounded to floats. Each face is then placed by a
linear program over the whole polytope, so the result always contains the true projection.
"""

import numpy as np
from flint import fmpq
from scipy.spatial import ConvexHull

from setmem._checks import Array
from setmem.lp import Constraints, rational
from setmem.lp.rational import Vector
from setmem.sets._frame import Frame, Shadow
from setmem.sets._hull import MOST_HULL_DIMENSIONS, require_count, require_dimension, run_qhull

_MOST_ELIMINATION_ROWS = 5000
_MOST_FACES = 3000


def bounded_projection(shadow: Shadow) -> Constraints:
    """Grow a hull of known points until no face of it can be pushed further out."""
    frame = Frame.of(shadow)
    require_dimension(len(frame.edges), MOST_HULL_DIMENSIONS, "a projection")
    faces = _face_normals(shadow, frame) if frame.edges else []
    flat = [rational.nearest_vector(normal) for normal in frame.normals]
    rows = np.array(flat + [rational.nearest_vector(normal) for normal in faces])
    upper = [shadow.farthest(rational.exact_vector(row)).bound for row in rows]
    lower = [-shadow.farthest(rational.exact_vector(-row)).bound for row in flat]
    return Constraints.between(rows, np.array(lower + [-np.inf] * len(faces)), np.array(upper))


def _face_normals(shadow: Shadow, frame: Frame) -> list[Vector]:
    size = len(frame.edges)
    if size == 1:
        along = rational.null_space(frame.normals, len(frame.origin))[0]
        return [along, rational.negated(along)]
    points = [[fmpq(0)] * size] + [rational.unit_vector(j, size) for j in range(size)]
    inside = [fmpq(1, size + 1)] * size
    tried: set[tuple[fmpq, ...]] = set()
    while True:
        known = len(points)
        cloud = np.array([rational.nearest_vector(point) for point in points])
        simplices = run_qhull(ConvexHull, cloud).simplices.tolist()
        require_count(len(simplices), _MOST_FACES, "faces in its projection")
        normals = []
        for first, *others in simplices:
            corner = points[first]
            spans = [rational.times(frame.basis, rational.minus(points[i], corner)) for i in others]
            found = rational.null_space(spans + frame.normals, len(frame.origin))
            if len(found) > 1:
                continue  # a sliver of Qhull's triangulation, with no direction of its own
            outward = rational.times(frame.basis, rational.minus(corner, inside))
            normal = found[0] if rational.dot(found[0], outward) > 0 else rational.negated(found[0])
            if tuple(normal) not in tried:
                tried.add(tuple(normal))
                point = frame.coordinates(shadow.farthest(normal).point)
                if point not in points:
                    points.append(point)
            normals.append(tuple(normal))
        if len(points) == known:
            return [list(normal) for normal in dict.fromkeys(normals)]


def unbounded_projection(shadow: Shadow, constraints: Constraints) -> Constraints:
    """Fourier–Motzkin elimination, which needs no vertices. `constraints` describe the polytope."""
    sides = constraints.one_sided()
    rows = {frozenset([i]): sides.exact_row(i) for i in range(len(sides))}
    hidden = [axis for axis in range(sides.dimension) if axis not in shadow.axes]
    for count, axis in enumerate(hidden, start=1):
        rows = _eliminate(rows, axis, most_parents=count + 1)
    seen = [[row[axis] for axis in shadow.axes] for row in rows.values()]
    normals = [rational.simplified(row) for row in seen if any(row)]
    inward = [sum(entries) for entries in zip(*normals, strict=True)]
    faces = [_rounded_face(shadow, normal, inward) for normal in normals]
    table = np.reshape(faces, (-1, len(shadow.axes) + 1))
    return Constraints.at_most(table[:, :-1], table[:, -1])


def _rounded_face(shadow: Shadow, normal: Vector, inward: Vector) -> Array:
    """A float normal and its offset. An endless face may be tilted only away from the set."""
    for tilt in [fmpq(0), *(fmpq(2) ** power for power in range(-60, -29, 3))]:
        row = rational.nearest_vector(a + tilt * b for a, b in zip(normal, inward, strict=True))
        bound = shadow.farthest(rational.exact_vector(row)).bound
        if bound < np.inf:
            return np.append(row, bound)
    raise ValueError(
        "this projection holds whole lines in a direction that floats cannot express, so a "
        "rounded face would cut it. Intersect the polytope with a large Box first."
    )


def _eliminate(
    rows: dict[frozenset[int], Vector], axis: int, most_parents: int
) -> dict[frozenset[int], Vector]:
    """Rows are keyed by the original rows they combine; too many make one redundant (Chernikov)."""
    rising = [(parents, row) for parents, row in rows.items() if row[axis] > 0]
    falling = [(parents, row) for parents, row in rows.items() if row[axis] < 0]
    result = {parents: row for parents, row in rows.items() if not row[axis]}
    for up_parents, up in rising:
        for down_parents, down in falling:
            if len(parents := up_parents | down_parents) <= most_parents:
                result[parents] = [
                    a / up[axis] - b / down[axis] for a, b in zip(up, down, strict=True)
                ]
        if len(result) > _MOST_ELIMINATION_ROWS:
            raise ValueError(
                f"this unbounded projection needs more than {_MOST_ELIMINATION_ROWS} rows on the "
                "way. Intersect the polytope with a large Box first."
            )
    return result
