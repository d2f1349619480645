"""Multiple-model interpolation, after Hespanha and Seborg: chapter 2.

Everything here is plain floating point, and gives a point and not a guaranteed set.
"""

from setmem.mmi._bank import Interpolation, interpolate
from setmem.mmi._moving import estimate
from setmem.mmi._rates import best_spacing, local_rate
from setmem.mmi._run import History, Run

__all__ = [
    "History",
    "Interpolation",
    "Run",
    "best_spacing",
    "estimate",
    "interpolate",
    "local_rate",
]
