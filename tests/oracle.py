"""Slow, plain answers in Python's own fractions. Nothing here is shared with setmem."""

import itertools
import math
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st


def fractions(values):
    return [fractions(v) for v in values] if np.ndim(values) else Fraction(values)


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def strips(Phi, y, noise):
    """Rows (a..., b) of ``a @ x <= b`` for ``|y - Phi @ x| <= noise``."""
    rows = zip(fractions(Phi), fractions(y), fractions(np.broadcast_to(noise, len(y))), strict=True)
    return [[*(s * a for a in phi), s * yk + eps] for phi, yk, eps in rows for s in (1, -1)]


def coordinate_range(rows, axis):
    """By Fourier-Motzkin elimination; None if the rows have no solution."""
    for other in set(range(len(rows[0]) - 1)) - {axis}:
        scaled = {tuple(a / abs(r[other]) for a in r) for r in rows if r[other]}
        rows = [r for r in rows if not r[other]] + [
            [a + b for a, b in zip(up, down, strict=True)]
            for up, down in itertools.product(scaled, repeat=2)
            if up[other] > 0 > down[other]
        ]
    lower = max((r[-1] / r[axis] for r in rows if r[axis] < 0), default=-math.inf)
    upper = min((r[-1] / r[axis] for r in rows if r[axis] > 0), default=math.inf)
    if lower > upper or any(r[-1] < 0 for r in rows if not r[axis]):
        return None
    return lower, upper


def solve(matrix, target):
    """By Gauss-Jordan elimination; None if the matrix is singular."""
    rows = [[*row, b] for row, b in zip(matrix, target, strict=True)]
    for j in range(len(rows)):
        pivot = next((i for i in range(j, len(rows)) if rows[i][j]), None)
        if pivot is None:
            return None
        rows[j], rows[pivot] = rows[pivot], rows[j]
        unit = [a / rows[j][j] for a in rows[j]]
        rows = [[a - row[j] * u for a, u in zip(row, unit, strict=True)] for row in rows]
        rows[j] = unit
    return [row[-1] for row in rows]


def vertices(rows):
    """By trying every choice of n rows."""
    points = (
        solve([r[:-1] for r in chosen], [r[-1] for r in chosen])
        for chosen in itertools.combinations(rows, len(rows[0]) - 1)
    )
    return {tuple(x) for x in points if x and all(dot(r[:-1], x) <= r[-1] for r in rows)}


def least_squares_operator(Phi):
    """The columns of (ΦᵀΦ)⁻¹Φᵀ; None if there is no such matrix."""
    rows = fractions(Phi)
    columns = list(zip(*rows, strict=True))
    operator = [solve([[dot(a, b) for b in columns] for a in columns], row) for row in rows]
    return None if None in operator else operator


def assert_tightest(lower, upper, exact):
    """The floats hold the exact interval, and their inner neighbours would not."""
    lower, upper = float(lower), float(upper)
    assert lower <= exact[0] and exact[1] <= upper
    assert lower == exact[0] or math.nextafter(lower, math.inf) > exact[0]
    assert upper == exact[1] or math.nextafter(upper, -math.inf) < exact[1]


@st.composite
def regressions(draw, most_parameters=3, most_rows=6):
    """(Phi, y, noise, theta): small, in wild units, and often degenerate."""
    n, N = draw(st.integers(1, most_parameters)), draw(st.integers(1, most_rows))
    units = 10.0 ** np.array(draw(st.lists(st.integers(-8, 8), min_size=n, max_size=n)))
    kind = draw(st.sampled_from(["general", "whole", "collinear", "offset", "on the bound"]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    Phi, theta = rng.normal(size=(N, n)), rng.normal(size=n)
    noise = rng.uniform(0.01, 1, N) if draw(st.booleans()) else np.full(N, 0.1)
    e = noise * rng.uniform(-0.99, 0.99, N)
    if kind == "whole":
        Phi, theta = np.round(Phi), np.round(3 * theta)
        noise = np.full(N, float(rng.integers(0, 3)))
        e = noise * rng.integers(-1, 2, N)
    elif kind == "collinear":
        Phi = Phi[:, :1] + 10.0 ** rng.integers(-17, -4) * Phi
    elif kind == "offset":
        theta *= 1e10
    elif kind == "on the bound":
        e = noise * rng.choice([-1, 1], N)
    return Phi * units, Phi @ theta + e, noise, theta / units
