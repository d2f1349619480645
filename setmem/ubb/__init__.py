"""Linear regression with unknown-but-bounded noise: chapter 1."""

from setmem.ubb._estimate import estimate, smallest_noise_bound
from setmem.ubb._fit import Fit

__all__ = ["Fit", "estimate", "smallest_noise_bound"]
