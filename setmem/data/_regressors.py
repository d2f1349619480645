"""Put common models into the form ``y = Phi @ θ + e``."""

import numpy as np
from numpy.typing import ArrayLike

from setmem._checks import Array, as_count, as_vector


def polynomial_regressors(x: ArrayLike, degree: int) -> Array:
    """Φ for y = θ₀ + θ₁x + θ₂x² + …, with the constant first.

    The powers are rounded to floats, and a fit's guarantee is for Φ as rounded.

    Examples
    --------
    >>> polynomial_regressors([2, 3], degree=2)
    array([[1., 2., 4.],
           [1., 3., 9.]])
    """
    x, degree = as_vector(x, "x"), as_count(degree, "degree")
    with np.errstate(over="ignore"):
        powers = np.vander(x, degree + 1, increasing=True)
    if np.isinf(powers).any():
        raise ValueError(f"x to the power {degree} overflows; rescale x or lower the degree")
    return powers


def arx_regressors(
    u: ArrayLike | None, y: ArrayLike, na: int, nb: int, delay: int = 1
) -> tuple[Array, Array]:
    """Φ and the outputs that it explains, for θ = (a₁, …, a_na, b₁, …, b_nb) in the model::

        y[k] + a₁ y[k-1] + … = b₁ u[k-delay] + b₂ u[k-delay-1] + … + e[k]

    Rows begin at the first k whose whole past is in the record, ``max(na, nb + delay - 1)``.
    With ``nb=0`` the model has no input, and `u` may be None.

    Examples
    --------
    >>> Phi, outputs = arx_regressors(u=[1, 2, 3, 4], y=[10, 20, 30, 40], na=1, nb=2)
    >>> Phi
    array([[-20.,   2.,   1.],
           [-30.,   3.,   2.]])
    >>> outputs
    array([30., 40.])
    """
    y = as_vector(y, "y")
    na, nb, delay = as_count(na, "na"), as_count(nb, "nb"), as_count(delay, "delay")
    if na + nb == 0:
        raise ValueError("na and nb are both 0, which leaves no parameter")
    if u is None and nb:
        raise ValueError("u is needed when nb is not 0")
    u = np.zeros(len(y)) if u is None else as_vector(u, "u", len(y))
    first = max(na, nb + delay - 1 if nb else 0)
    if len(y) <= first:
        raise ValueError(f"y has {len(y)} samples, but these orders need at least {first + 1}")
    k = np.arange(first, len(y))[:, None]
    return np.hstack([0.0 - y[k - 1 - np.arange(na)], u[k - delay - np.arange(nb)]]), y[
        first:
    ].copy()


def fir_regressors(u: ArrayLike, y: ArrayLike, nb: int, delay: int = 1) -> tuple[Array, Array]:
    """Φ and the outputs that it explains, for y[k] = b₁ u[k-delay] + b₂ u[k-delay-1] + … + e[k].

    Examples
    --------
    >>> fir_regressors(u=[1, 2, 3], y=[10, 20, 30], nb=2, delay=0)[0]
    array([[2., 1.],
           [3., 2.]])
    """
    return arx_regressors(u, y, 0, as_count(nb, "nb", 1), delay)
