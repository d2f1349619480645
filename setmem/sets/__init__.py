"""The sets in which a parameter can be known to lie."""

from setmem.sets._box import Box
from setmem.sets._convex import ConvexSet
from setmem.sets._ellipsoid import Ellipsoid
from setmem.sets._polytope import Polytope
from setmem.sets._zonotope import Zonotope

__all__ = ["Box", "ConvexSet", "Ellipsoid", "Polytope", "Zonotope"]
