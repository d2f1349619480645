"""The picture behind chapter 1: a cube of measurements, cut by the plane of the model."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_rgba
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import ArrayLike

from setmem._checks import Array, as_matrix
from setmem.plots._style import COLORS
from setmem.sets import Box, Polytope
from setmem.ubb import estimate


def draw_measurement_space(
    Phi: ArrayLike, y: ArrayLike, noise: ArrayLike, *, cut: bool = True, ax: Axes3D | None = None
) -> Axes3D:
    """For N = 3 and n = 2, draw the measurement set and the plane of the outputs ``Phi @ θ``.

    With `cut`, the part of the plane inside the cube is shaded. `ax` must be a 3-D axes.
    """
    Phi = as_matrix(Phi, "Phi", rows=3, columns=2)
    fit = estimate(Phi, y, noise)
    cube = fit.measurement_set
    assert isinstance(cube, Box)
    ax = ax or plt.figure().add_subplot(projection="3d")

    def shade(corners: Array, role: str, opacity: float, linewidth: float) -> None:
        color = COLORS[role]
        look = {"facecolor": to_rgba(color, opacity), "edgecolor": color, "linewidth": linewidth}
        ax.add_collection3d(Poly3DCollection([corners], **look))

    square = 0.75 * cube.widths.max() * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
    shade(Phi @ fit.least_squares + square @ np.linalg.qr(Phi)[0].T, "data", 0.14, 0.4)
    if cut and not fit.is_empty:
        assert isinstance(fit.feasible_set, Polytope)
        shade(fit.feasible_set.vertices() @ Phi.T, "feasible", 0.45, 1.6)
    pairs = itertools.combinations(cube.vertices(), 2)
    edges = [(a, b) for a, b in pairs if np.count_nonzero(a != b) == 1]
    ax.add_collection3d(Line3DCollection(edges, color=COLORS["data"], linewidth=1.2))

    view = Box(cube.lower - 0.25 * cube.widths, cube.upper + 0.25 * cube.widths)
    for name, low, high in zip("xyz", view.lower, view.upper, strict=True):
        ax.set(**{f"{name}lim": (low, high), f"{name}ticks": []})
    for index, axis in enumerate((ax.xaxis, ax.yaxis, ax.zaxis), start=1):
        axis.set_label_text(f"output {index}")
        axis.labelpad = -12
        axis.set_pane_color((1, 1, 1, 0))
    ax.view_init(elev=12, azim=-143)
    ax.set_box_aspect((1, 1, 1), zoom=1.05)
    ax.computed_zorder = False
    return ax
