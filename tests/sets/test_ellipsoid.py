import numpy as np
import pytest

import setmem as sm

inf = np.inf


def sphere_points(rng, count, size):
    points = rng.normal(size=(count, size))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


@pytest.mark.parametrize("units", [[1, 1, 1], [1e-8, 1, 1e8]])
def test_boundary_support_and_volume(units):
    rng = np.random.default_rng(0)
    factor, center = np.diag(units) @ rng.normal(size=(3, 3)), rng.normal(size=3) * units
    ellipsoid = sm.Ellipsoid(center, factor @ factor.T)
    for w in sphere_points(rng, 20, 3):
        assert center + factor @ w * (1 - 1e-9) in ellipsoid
        assert center + factor @ w * (1 + 1e-9) not in ellipsoid
        normal = np.linalg.solve(factor.T, w)
        assert ellipsoid.support(normal) == pytest.approx(normal @ center + 1)
    assert ellipsoid.volume() == pytest.approx(4 / 3 * np.pi * abs(np.linalg.det(factor)))


def test_linear_image_has_the_textbook_form():
    rng = np.random.default_rng(1)
    factor, P = rng.normal(size=(4, 4)), rng.normal(size=(2, 4))
    image = P @ sm.Ellipsoid(np.ones(4), factor @ factor.T) + [1, 0]
    assert image.center == pytest.approx(P.sum(axis=1) + np.array([1, 0]))
    assert image.shape == pytest.approx(P @ factor @ factor.T @ P.T)
    lengths, directions = image.axes()
    assert image.shape @ directions == pytest.approx(directions * lengths**2)


def test_flat():
    segment = sm.Ellipsoid([0, 0], [[1, 2], [2, 4]])
    assert segment.volume() == 0 and not segment.is_empty
    assert [0.5, 1] in segment and [0.5, 1.000001] not in segment and [1.1, 2.2] not in segment
    assert segment.axes()[0] == pytest.approx([5**0.5, 0])
    point = sm.Ellipsoid([1, 0], np.zeros((2, 2)))
    assert [1, 0] in point and [1, 1e-30] not in point
    assert point.bounding_box().widths.tolist() == [0, 0]


def test_cylinder():
    tube = sm.Ellipsoid.from_factor([0, 0], [[1], [0]], free_directions=[[1], [1]])
    assert (tube.volume(), tube.support([1, -1]), tube.support([1, 0])) == (inf, 1, inf)
    assert [1e6 + 0.9, 1e6] in tube and [1e6 + 1.1, 1e6] not in tube
    assert tube.axes()[0] == pytest.approx([inf, 0.5**0.5])
    assert not tube.is_bounded and ([[1, -1]] @ tube).volume() == pytest.approx(2)


def test_empty():
    empty = [[1, 1]] @ sm.Ellipsoid.empty(2) + [1]
    assert empty.is_empty and empty.bounding_box().is_empty and 0 not in empty
    assert (empty.support(1), empty.volume()) == (-inf, 0)
    with pytest.raises(sm.EmptySetError):
        empty.axes()


@pytest.mark.parametrize(
    "shape", [[[1, 2], [2, 1]], [[1, 0.5], [0, 1]], [[-1, 0], [0, 1]], [[0, 1], [1, 1]], [[1]]]
)
def test_bad_shape(shape):
    with pytest.raises(ValueError, match="shape"):
        sm.Ellipsoid([0, 0], shape)
