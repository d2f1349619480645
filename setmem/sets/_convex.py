"""What every set can answer."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from setmem._checks import Array, as_vector
from setmem._display import Tabulated

if TYPE_CHECKING:
    from setmem.sets._box import Box

# A computed point is seldom exactly on a boundary. `in` forgives this much, relative to the
# size of the numbers in the test, so that the answer does not depend on units.
_ROUNDING_ALLOWANCE = 2.0**-46


def rounding_allowance(terms: Array) -> Array:
    """For a sum of each row's terms. Scaling comes first, so that it cannot overflow."""
    return (_ROUNDING_ALLOWANCE * np.abs(terms)).sum(axis=1)


class ConvexSet(Tabulated, ABC):
    """A closed convex set, which may be empty, flat or unbounded. Sets are immutable.

    ``x in s`` tests membership. It is exact for a box; the other sets forgive an error of some
    dozens of units in the last place, so that a computed vertex belongs to its own set.
    """

    # Makes `array @ s` and `array + s` reach the set's methods and not NumPy's.
    __array_ufunc__ = None

    @property
    @abstractmethod
    def dimension(self) -> int:
        """The number of coordinates of a point."""

    @property
    @abstractmethod
    def is_empty(self) -> bool:
        """Whether the set has no point at all. A flat set is not empty."""

    @property
    def is_bounded(self) -> bool:
        """Whether some finite box contains the set."""
        return self.bounding_box().is_bounded

    def support(self, direction: ArrayLike) -> float:
        """The greatest value of ``direction @ x`` in the set: inf if none, -inf if it is empty."""
        return self._support(as_vector(direction, "direction", self.dimension))

    @abstractmethod
    def bounding_box(self) -> "Box":
        """The smallest box around the set; an empty box around an empty set."""

    @abstractmethod
    def volume(self) -> float:
        """Length, area or volume, in plain floating point: 0 if flat, else inf if unbounded."""

    def __contains__(self, point: ArrayLike) -> bool:
        return self._contains(as_vector(point, "point", self.dimension))

    @abstractmethod
    def _support(self, direction: Array) -> float: ...

    @abstractmethod
    def _contains(self, point: Array) -> bool: ...
