"""Tables 1 and 3 of Casini, Garulli and Vicino, as published: re2, ru2, re_inf and ru_inf."""

from dataclasses import astuple

import numpy as np
import pytest

import setmem as sm
from setmem import recursive as rec

A, B = [-3.193, 4.360, -3.107, 0.954], [0.072, 0.679, 0.618, 0.051]
PUBLISHED = {
    "uniform": {
        rec.OuterEllipsoid: (2.32e-4, 1.91e-3, 1.38e-2, 1.97e-1),
        rec.ConstraintSelection: (1.97e-5, 7.87e-5, 1.09e-3, 4.44e-3),
        rec.ExactBox: (1.96e-5, 7.74e-5, 1.08e-3, 4.36e-3),
        rec.RecursiveLeastSquares: (4.63e-4, 1.13e-3, 2.53e-2, 1.25e-1),
    },
    "clipped": {
        rec.OuterEllipsoid: (2.14e-3, 1.59e-2, 1.27e-1, 1.66),
        rec.ConstraintSelection: (8.47e-5, 9.26e-4, 4.33e-3, 5.34e-2),
        rec.ExactBox: (8.26e-5, 9.12e-4, 4.11e-3, 5.24e-2),
        rec.RecursiveLeastSquares: (2.69e-4, 6.62e-4, 1.66e-2, 7.43e-2),
    },
}


@pytest.mark.parametrize("kind", PUBLISHED)
def test_means_of_100_runs_are_within_a_quarter_of_the_published(kind):
    scores = {method: [] for method in PUBLISHED[kind]}
    for seed in range(100):
        rng = np.random.default_rng(seed)
        u = rng.uniform(-1, 1, 20_004)
        if kind == "uniform":
            e, noise = rng.uniform(-0.2, 0.2, len(u)), 0.2
        else:
            e, noise = rng.normal(0, 0.2 / 3, len(u)).clip(-0.2, 0.2), 0.202
        record = sm.data.arx_regressors(u, sm.data.simulate_arx(A, B, u, e), 4, 4)
        for method, found in scores.items():
            estimator = method(sm.Box([-10] * 8, [10] * 8), noise)
            estimator.run(*record)
            found.append(astuple(rec.indices(estimator.region, A + B))[:4])
    for method, published in PUBLISHED[kind].items():
        assert np.mean(scores[method], axis=0) == pytest.approx(published, rel=0.25), method
