import math

import numpy as np
import pytest

import setmem as sm


def test_membership_near_the_largest_float():
    assert [1e308] in sm.Ellipsoid([1e308], [[1]])
    assert [1e308] not in sm.Zonotope([-1e308], [[1]])
    assert [1e308, 1.5e308] not in sm.Polytope([[-1, 1]], [0])


def test_volumes_whose_factors_underflow():
    assert sm.Box([0] * 3, [1e-200, 1e-200, np.inf]).volume() == np.inf
    assert sm.Box([0] * 3, [1e-200, 1e-200, 1e200]).volume() == pytest.approx(1e-200, 1e-9, 0)
    expected = 230 * math.log(64 * math.pi) - math.lgamma(231)
    assert math.log(
        sm.Ellipsoid.from_factor(np.zeros(460), 8 * np.eye(460)).volume()
    ) == pytest.approx(expected)


def test_a_projection_with_too_many_faces_is_refused():
    region = sm.Polytope(np.random.default_rng(0).normal(size=(60, 8)), np.ones(60))
    with pytest.raises(ValueError, match="faces"):
        region.project(range(6))
