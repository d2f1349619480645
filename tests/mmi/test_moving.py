import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, lsq_linear

import setmem as sm
from setmem import mmi
from tests import oracle

seeds = st.integers(0, 2**32)
# Least squares is 0, and with a spacing of 1, x is θ and ρ is the square of the second output.
UNIT_INPUT = [1, 0]


def random_problem(rng, size):
    Phi = rng.normal(size=(10 * size + 10, size))
    return Phi, Phi @ rng.normal(size=size) + rng.normal(size=len(Phi))


@given(seeds, st.integers(1, 4))
def test_three_models_reach_least_squares_in_any_units(seed, size):
    rng = np.random.default_rng(seed)
    Phi, y = random_problem(rng, size)
    units, scale = 10.0 ** rng.integers(-8, 9, size), 10.0 ** rng.integers(-170, 170)
    start, spacing = 3 * rng.normal(size=size), rng.uniform(0.5, 3, size)
    run = mmi.estimate(scale * Phi / units, scale * y, start * units, spacing * units)
    assert run.converged
    assert run.theta / units == pytest.approx(np.linalg.lstsq(Phi, y)[0], abs=1e-7)


@given(seeds, st.integers(1, 3), st.booleans())
def test_affine_maps_reach_least_squares_within_their_range(seed, size, limited):
    rng = np.random.default_rng(seed)
    Phi, y = random_problem(rng, size + 2)
    J, offset = np.linalg.qr(rng.normal(size=(size + 2, size)))[0], rng.normal(size=size + 2)
    reach = rng.uniform(0.1, 2, size) if limited else np.full(size, np.inf)
    prior = sm.Box(-reach, reach)

    def coefficients(theta):
        assert theta in prior
        return J @ theta + offset

    run = mmi.estimate(Phi, y, np.zeros(size), 2, coefficients=coefficients, prior=prior)
    expected = lsq_linear(Phi @ J, y - Phi @ offset, (-reach, reach), method="bvls").x
    assert run.converged and run.theta == pytest.approx(expected, abs=1e-7)
    assert (np.diff(run.history.sse[:, 1]) <= 1e-10).all()


@pytest.mark.parametrize("models", [3, 5, 9])
def test_history_is_the_algorithm_as_published(models):
    Phi, y = random_problem(np.random.default_rng(0), 2)
    theta, spacing = np.array([3.0, -2.0]), np.array([0.5, 1.5])
    history = mmi.estimate(Phi, y, theta, spacing, models, max_iterations=7).history
    assert len(history) == 7 and history.coordinates.tolist() == [0, 1, 0, 1, 0, 1, 0]
    for i, j in enumerate(history.coordinates):
        bank = [
            theta + spacing[j] * (m - (models + 1) / 2) * np.eye(2)[j] for m in range(1, models + 1)
        ]
        sse = np.array([np.sum((Phi @ model - y) ** 2) for model in bank])
        theta = np.average(bank, axis=0, weights=1 / sse)
        assert history.banks[i] == pytest.approx(np.array(bank))
        assert history.sse[i] == pytest.approx(sse)
        assert history.weights[i] @ history.banks[i] == pytest.approx(theta)
        assert history.estimates[i + 1] == pytest.approx(theta)


@pytest.mark.parametrize("models", [3, 5, 7])
@pytest.mark.parametrize("rho", [0.01, 0.2, 3**-0.5, 2, 50])
def test_rate_formula_against_iteration(rho, models):
    run = mmi.estimate(UNIT_INPUT, [0, rho**0.5], 1e-4, 1, models, tolerance=0, max_iterations=3)
    errors = run.history.estimates[:, 0]
    assert errors[1:] / errors[:-1] == pytest.approx(mmi.local_rate(rho, models), abs=1e-6)


def test_best_spacing_is_fastest():
    Phi, y = random_problem(np.random.default_rng(1), 1)
    best = np.linalg.lstsq(Phi, y)[0]

    def factor(spacing):
        return (mmi.estimate(Phi, y, best + 1e-5, spacing, max_iterations=1).theta - best)[0] / 1e-5

    spacing = mmi.best_spacing(Phi, y)
    assert factor(spacing) == pytest.approx(2 * 3**0.5 - 3, abs=1e-6)
    assert factor(0.95 * spacing) > factor(spacing) < factor(1.05 * spacing)


def test_a_perfect_fit_creeps_and_is_not_called_converged():
    run = mmi.estimate(UNIT_INPUT, [0, 0], 0.3, 1, tolerance=1e-4, max_iterations=10_000)
    assert abs(np.diff(run.history.estimates[-2:, 0])[0]) < 1e-6
    assert not run.converged and run.theta[0] == pytest.approx(80_000**-0.5, rel=1e-3)


@given(seeds)
def test_converged_means_close_however_bad_the_problem(seed):
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(8, 1)) + 10.0 ** rng.uniform(-9, 0) * rng.normal(size=(8, 2))
    y = Phi @ [1, 2] + 10.0 ** rng.uniform(-12, 0) * rng.normal(size=8)
    best = sm.estimate(Phi, y, 1).least_squares
    start = best + 10.0 ** rng.uniform(-10, 0) * np.array([1, -1])
    run = mmi.estimate(Phi, y, start, 10.0 ** rng.uniform(-6, 9), max_iterations=50)
    assert not run.converged or run.theta == pytest.approx(best, rel=1e-12, abs=1e-7)


def test_a_bound_that_the_other_parameter_will_release_is_no_equilibrium():
    Phi = np.array([[1, 0.999], [0, (1 - 0.999**2) ** 0.5], [0, 0]])
    y, prior = Phi @ [1, 1] + [0, 0, 0.3], sm.Box([0, 0], [10, 10])
    run = mmi.estimate(Phi, y, [0, 2.1], mmi.best_spacing(Phi, y), prior=prior, tolerance=1e-2)
    assert run.converged and run.theta == pytest.approx([1, 1], abs=0.01)


def test_convergence_is_seen_beside_a_large_offset_and_not_imagined_at_zero():
    rng = np.random.default_rng(0)
    Phi = np.column_stack([rng.uniform(0, 1, 100), np.ones(100)])
    y = Phi @ [2, 101325] + 0.001 * rng.normal(size=100)
    spacing = mmi.best_spacing(Phi, y)
    assert mmi.estimate(Phi, y, np.linalg.lstsq(Phi, y)[0] + 2 * spacing, spacing).converged
    assert not mmi.estimate([1, 1], [0, 0], 1, 1e9).converged


def test_a_model_that_fits_exactly_is_the_limit():
    u = np.array([1.0, 2, 3])
    assert mmi.interpolate(u, 2 * u, [1, 2, 7]).weights.tolist() == [0, 1, 0]
    run = mmi.estimate(u, 2 * u, start=1, spacing=1)
    assert run.converged and run.theta.tolist() == [2] and run.sse == 0
    assert mmi.interpolate(u, 4 * u, [-2, 0, 2, 3], coefficients=np.square).theta.tolist() == [0]


def test_a_nearly_perfect_fit_keeps_its_digits():
    rng = np.random.default_rng(0)
    Phi = rng.normal(size=(50, 2))
    y = Phi @ [1 / 3, 5] + 1e-14 * rng.normal(size=50)
    bank = np.array([1 / 3, 5]) + 1e-14 * rng.normal(size=(4, 2))
    rows = list(zip(oracle.fractions(Phi), map(Fraction, y), strict=True))
    exact = [
        sum((oracle.dot(row, model) - yk) ** 2 for row, yk in rows)
        for model in oracle.fractions(bank)
    ]
    assert mmi.interpolate(Phi, y, bank).sse == pytest.approx(
        np.array(exact, float), rel=1e-12, abs=0
    )


def test_a_curved_map_stops_where_the_outer_models_tie():
    Phi, y = random_problem(np.random.default_rng(2), 1)
    y = y + 5 * Phi[:, 0]

    def sse(theta):
        return np.sum((Phi[:, 0] * np.exp(theta) - y) ** 2)

    run = mmi.estimate(Phi, y, 1, 0.3, coefficients=np.exp)
    assert run.converged
    assert run.theta[0] == pytest.approx(brentq(lambda t: sse(t + 0.3) - sse(t - 0.3), 0, 3))


@pytest.mark.parametrize(("gain", "delay"), list(itertools.product([1.0, 4.2, 12.0], [1, 2, 3])))
def test_the_reports_examples(gain, delay):
    rng = np.random.default_rng(delay)
    u = rng.uniform(-1, 1, 60)
    output = sm.data.simulate_arx([], [gain], u, rng.uniform(-0.5, 0.5, 60), delay)
    Phi, y = sm.data.fir_regressors(u, output, 3)
    column = Phi[:, delay - 1]
    expected = np.clip(column @ y / (column @ column), 1, 10)

    known = mmi.estimate(column, y, 5, 1, prior=sm.Box(1, 10))
    assert known.converged and known.theta[0] == pytest.approx(expected)
    unknown = mmi.estimate(
        Phi,
        y,
        [5, 1],
        1,
        prior=sm.Box([1, 1], [10, 3]),
        integers=[1],
        coefficients=lambda theta: theta[0] * np.eye(3)[int(theta[1]) - 1],
    )
    assert unknown.converged and unknown.theta == pytest.approx([expected, delay])
    assert [run.sse > unknown.sse for run in unknown.alternatives] == [True, True]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Phi": np.zeros((3, 2))}, "no input"),
        ({"Phi": [[1, 0], [2, 0], [3, 0]]}, r"singular.*\[1\]"),
        ({"Phi": [[1, 0.1], [2, 0.2], [3, 0.3]]}, "singular"),
        ({"coefficients": lambda t: [t.sum(), 1]}, "singular"),
        ({"coefficients": lambda t: [1, 2, 3]}, "coefficients fails"),
        ({"coefficients": lambda t: [np.nan, 0]}, "coefficients fails"),
        ({"coefficients": np.eye(2)}, "function"),
        ({"coefficients": lambda t: [1, 2][5]}, "coefficients fails at"),
        ({"start": [1e17, 0]}, "spacing is too small"),
        ({"models": 4}, "odd"),
        ({"models": 1}, "models"),
        ({"spacing": 0}, "spacing"),
        ({"spacing": [1, -1]}, "spacing"),
        ({"spacing": [1, 1, 1]}, "spacing"),
        ({"start": [0]}, "start"),
        ({"prior": sm.Box([1, 1], [2, 2])}, "outside"),
        ({"integers": [1]}, "finite range"),
        ({"integers": [2]}, "integers"),
        ({"integers": [1], "prior": sm.Box([0, 0], [1, 1e30])}, "1 to 1000"),
        ({"tolerance": -1}, "tolerance"),
    ],
)
def test_bad_input(change, message):
    arguments = {"Phi": [[1, 0], [0, 1], [1, 1]], "y": [1, 2, 4], "start": [0, 0], "spacing": 1}
    with pytest.raises(ValueError, match=message):
        mmi.estimate(**arguments | change)
