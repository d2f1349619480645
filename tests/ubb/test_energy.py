import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

import setmem as sm
from tests import oracle

inf = np.inf


def planar_fit(seed):
    """A fit, and points all round its feasible set, found from the definition alone."""
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(8, 2)) * [1, 3]
    y = Phi @ [2, 5] + 0.2 * rng.uniform(-1, 1, 8)
    inside = np.linalg.lstsq(Phi, y)[0]
    angles = np.linspace(0, 2 * np.pi, 20_000)
    rays = np.column_stack([np.cos(angles), np.sin(angles)])
    near, far = np.zeros((len(rays), 1)), np.full((len(rays), 1), 10.0)
    for _ in range(50):
        trial = (near + far) / 2
        fits = np.linalg.norm(y - (inside + trial * rays) @ Phi.T, axis=1, keepdims=True) <= 1
        near, far = np.where(fits, trial, near), np.where(fits, far, trial)
    return sm.estimate(Phi, y, 1, norm=2), inside + near * rays


@pytest.mark.parametrize("seed", range(3))
def test_everything_agrees_with_the_traced_boundary(seed):
    fit, boundary = planar_fit(seed)
    for box in (fit.box, fit.feasible_set.bounding_box()):
        assert box.lower == pytest.approx(boundary.min(axis=0))
        assert box.upper == pytest.approx(boundary.max(axis=0))
    assert fit.center == pytest.approx(fit.least_squares)
    assert fit.predict([3, -1]).upper[0] == pytest.approx((boundary @ [3, -1]).max())
    ratios = (1 - boundary[:, 1]) / boundary[:, 0]
    found = fit.ratio_range([0, -1], [1, 0], numerator_constant=1)
    assert [*found.lower, *found.upper] == pytest.approx([ratios.min(), ratios.max()])
    short_axis = fit.feasible_set.axes()[1][:, 1]
    for theta in (fit.center, [0, 0], fit.center + 0.01 * short_axis):
        farthest = np.linalg.norm(boundary - theta, axis=1).max()
        assert fit.worst_case_error(theta, norm=2) == pytest.approx(farthest)
    assert all(point in fit.estimate_set for point in boundary[::1000])
    assert fit.estimate_set.bounding_box().upper == pytest.approx(fit.estimate_box.upper)


@given(oracle.regressions())
def test_truth_is_in_the_box_even_when_the_noise_spends_its_whole_budget(problem):
    Phi, y, _, theta = problem
    rows = zip(oracle.fractions(Phi), oracle.fractions(y), strict=True)
    energy = sum((yk - oracle.dot(row, oracle.fractions(theta))) ** 2 for row, yk in rows)
    bound = float(energy) ** 0.5
    while Fraction(bound) ** 2 < energy:
        bound = np.nextafter(bound, inf)
    fit = sm.estimate(Phi, y, bound, norm=2)
    assert theta in fit.box
    if oracle.least_squares_operator(Phi):
        assert fit.box.lower in fit.estimate_box and fit.box.upper in fit.estimate_box


def test_smallest_bound_is_the_residual_norm():
    Phi, y = [1, 1], [0, 2]
    bound = sm.smallest_noise_bound(Phi, y, norm=2)
    assert bound == pytest.approx(2**0.5) and not sm.estimate(Phi, y, bound, norm=2).is_empty
    fit = sm.estimate(Phi, y, np.nextafter(bound, 0), norm=2)
    assert fit.is_empty and fit.feasible_set.is_empty
    with pytest.raises(sm.EmptySetError, match=r"1\.41422"):
        _ = fit.box


def test_dependent_columns_give_a_cylinder():
    fit = sm.estimate([[1, 1, 0], [0, 0, 2]], [3, 4], 1, norm=2)
    assert fit.box.upper.tolist() == [inf, inf, 2.5]
    assert fit.predict([1, 1, 0]).upper.tolist() == [4]
    assert [103, -100, 2] in fit.feasible_set and [105, -100, 2] not in fit.feasible_set
    assert fit.ratio_range([1, 0, 0], [0, 0, 1]).upper[0] == inf
    assert [7] in sm.estimate([0, 0], [0, 0], 1, norm=2).feasible_set


def test_exact_data_give_a_point():
    fit = sm.estimate([[1, 0], [0, 1], [1, 1]], [1, 2, 3], 0, norm=2)
    assert fit.box.lower.tolist() == fit.box.upper.tolist() == [1, 2]
    assert fit.worst_case_error([4, 6], norm=2) == 5
    assert [1, 2, 3] in fit.measurement_set


def test_a_fits_sets_have_exact_supports():
    cylinder = sm.estimate([[1, 0.1, 0.3], [1, 0.2, 0.7]], [1, 2], 0.1, norm=2).feasible_set
    assert cylinder.support([1, 0.1, 0.3]) == pytest.approx(1.1)
    assert cylinder.support([1.5999999999999999, 0.039999999999999994, 0]) == inf
    Phi = sm.data.polynomial_regressors(np.arange(2000, 2020), 4)
    y = np.random.default_rng(0).uniform(-0.1, 0.1, 20)
    for norm in ("inf", 2):
        fit = sm.estimate(Phi, y, 1, norm)
        for region, box in [(fit.feasible_set, fit.box), (fit.estimate_set, fit.estimate_box)]:
            assert [region.support(row) for row in np.eye(5)] == box.upper.tolist()
        assert pickle.loads(pickle.dumps(fit)).estimate_set.support(Phi[0]) > 0
