"""Coordinates in which a polytope, or its projection, is solid and of moderate proportions.

Qhull fails on a flat set and loses digits on a sliver. So we first find, exactly, a large simplex
inside the set, and hand Qhull the coordinates in which that simplex is the unit one.
"""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mat

from setmem.lp import LinearProgram, Optimum, rational
from setmem.lp.rational import Vector


@dataclass(frozen=True)
class Shadow:
    """A non-empty polytope of which only the coordinates `axes` are seen."""

    program: LinearProgram
    axes: tuple[int, ...]

    def farthest(self, direction: Vector) -> Optimum:
        objective = [fmpq(0)] * self.program.constraints.dimension
        for axis, weight in zip(self.axes, direction, strict=True):
            objective[axis] = weight
        best = self.program.maximize(objective)
        ray = best.ray and [best.ray[axis] for axis in self.axes]
        return Optimum([best.point[axis] for axis in self.axes], ray, best.value)


@dataclass(frozen=True)
class Frame:
    """The set lies in ``origin + span(edges)``, and `normals` are orthogonal to that.

    If the set is bounded it contains the origin and each ``origin + edge``.
    """

    origin: Vector
    edges: list[Vector]
    normals: list[Vector]

    @classmethod
    def of(cls, shadow: Shadow) -> "Frame":
        size = len(shadow.axes)
        origin = shadow.farthest(rational.unit_vector(0, size)).point
        edges: list[Vector] = []
        normals: list[Vector] = []
        for _ in range(size):
            direction = rational.null_space(edges + normals, size)[0]
            ends = shadow.farthest(direction), shadow.farthest(rational.negated(direction))
            steps = [end.ray or rational.minus(end.point, origin) for end in ends]
            edge = max(steps, key=lambda step: abs(rational.dot(direction, step)))
            if rational.dot(direction, edge):
                edges.append(edge)
            else:
                normals.append(direction)
        # Any basis of the normals will do, and the plainest is the likeliest to fit in floats.
        return cls(origin, edges, rational.null_space(edges, size))

    @cached_property
    def basis(self) -> fmpq_mat:
        """The edges, as columns."""
        entries = [entry for edge in self.edges for entry in edge]
        return fmpq_mat(len(self.edges), len(self.origin), entries).transpose()

    @cached_property
    def inverse(self) -> fmpq_mat:
        """Takes a step within the set to its coordinates along the edges."""
        return (self.basis.transpose() * self.basis).solve(self.basis.transpose())

    def point(self, coordinates: Vector) -> Vector:
        return (rational.column(self.origin) + self.basis * rational.column(coordinates)).entries()

    @property
    def middle(self) -> Vector:
        """The simplex's centroid, which is well inside a bounded set."""
        return self.point([fmpq(1, len(self.edges) + 1)] * len(self.edges))

    def coordinates(self, point: Vector) -> Vector:
        return rational.times(self.inverse, rational.minus(point, self.origin))
