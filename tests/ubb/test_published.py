"""Published figures, on the real data that they were computed from."""

import re
from decimal import Decimal

import numpy as np
import pytest
from scipy.optimize import linprog

import setmem as sm

pytestmark = pytest.mark.reference_data


def assert_prints_as(values, published):
    for value, text in zip(np.ravel(values), published.split(), strict=True):
        assert Decimal(float(value)).quantize(Decimal(text)) == Decimal(text)


def transducer_fit(folder, start=0.013):
    record = sm.data.load_transducer(folder / "sensor.mat").between(start, 0.035)
    Phi = np.column_stack([record.voltage, np.ones(len(record.voltage))])
    return sm.estimate(Phi, record.position, 5e-4), Phi, record.position


def test_taragna_point_estimates(reference_data):
    fit, _, position = transducer_fit(reference_data)
    assert len(position) == 23
    for (slope, intercept), published in [
        (fit.least_squares, "1.8194e-3 2.2791e-2 549.62 -12.526"),
        (fit.center, "1.8196e-3 2.2702e-2 549.56 -12.476"),
    ]:
        assert_prints_as([slope, intercept, 1 / slope, -intercept / slope], published)


def test_taragna_intervals(reference_data):
    fit, *_ = transducer_fit(reference_data)
    for box, thetas, physical in [
        (
            fit.estimate_box,
            "1.6996e-3 2.2291e-2 1.9392e-3 2.3291e-2",
            "515.67 588.36 -13.703 -11.495",
        ),
        (fit.box, "1.7909e-3 2.2596e-2 1.8484e-3 2.2807e-2", "541.01 558.38 -12.735 -12.225"),
    ]:
        low, high = box.lower, box.upper
        assert_prints_as([low, high], thetas)
        assert_prints_as([1 / high[0], 1 / low[0], -high[1] / low[0], -low[1] / high[0]], physical)


def test_what_the_lecture_leaves_out(reference_data):
    fit, Phi, position = transducer_fit(reference_data)
    gain = fit.ratio_range([0, 0], [1, 0], numerator_constant=1)
    offset = fit.ratio_range([0, -1], [1, 0])
    assert_prints_as([gain.lower, gain.upper], "541.01 558.38")
    assert_prints_as([offset.lower, offset.upper], "-12.6346 -12.2886")
    assert_prints_as(sm.smallest_noise_bound(Phi, position), "4.281578e-4")
    assert fit.least_squares not in fit.feasible_set
    assert transducer_fit(reference_data, start=0.010)[0].is_empty


def nist(folder, name):
    text = (folder / f"{name}.dat").read_text()
    certified = [float(value) for value in re.findall(r"^\s*B\d+\s+(\S+)", text, re.MULTILINE)]
    y, x = np.loadtxt(text.splitlines()[60:], unpack=True)
    return sm.data.polynomial_regressors(x, len(certified) - 1), y, certified


# NIST certifies the decimal data. Rounding them, and Filip's powers, to floats sets these limits.
@pytest.mark.parametrize(
    ("name", "accuracy", "smallest"),
    [("Norris", 1e-12, "1.9847"), ("Pontius", 1e-12, "4.1551e-4"), ("Filip", 1e-7, "7.26e-3")],
)
def test_nist(reference_data, name, accuracy, smallest):
    Phi, y, certified = nist(reference_data, name)
    bound = sm.smallest_noise_bound(Phi, y)
    assert_prints_as(bound, smallest)
    assert not sm.estimate(Phi, y, bound).is_empty
    for norm in ("inf", 2):
        fit = sm.estimate(Phi, y, 2 * sm.smallest_noise_bound(Phi, y, norm), norm)
        assert fit.least_squares == pytest.approx(certified, rel=accuracy, abs=0)
        assert certified in fit.box and fit.box.is_bounded


def test_filip_envelope_agrees_with_a_plain_lp_on_orthonormal_columns(reference_data):
    Phi, y, _ = nist(reference_data, "Filip")
    Q = np.linalg.qr(Phi / np.abs(Phi).max(axis=0))[0]
    A, b = np.vstack([Q, -Q]), np.concatenate([y, -y]) + 0.01
    expected = [linprog(row, A, b, bounds=(None, None)).fun for row in Q[:5]]
    assert sm.estimate(Phi, y, 0.01).predict(Phi[:5]).lower == pytest.approx(expected, abs=1e-6)
