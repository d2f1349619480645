"""The parameter box of a long ARX record: Example 1 of Casini, Garulli and Vicino."""

from functools import partial

import highspy
import numpy as np
from scipy.optimize import linprog

import setmem as sm
from benchmarks.timing import peak_megabytes, side_by_side
from setmem._checks import Array

A = [-3.193, 4.360, -3.107, 0.954]
B = [0.072, 0.679, 0.618, 0.051]
NOISE = 0.2


def simulated_record(rows: int, seed: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(seed)
    u, e = rng.uniform(-1, 1, rows + 4), rng.uniform(-NOISE, NOISE, rows + 4)
    return sm.data.arx_regressors(u, sm.data.simulate_arx(A, B, u, e), 4, 4)


def by_setmem(Phi: Array, y: Array) -> Array:
    box = sm.estimate(Phi, y, NOISE).box
    return np.concatenate([box.lower, -box.upper])


def _objectives(size: int) -> Array:
    return np.vstack([np.eye(size), -np.eye(size)])


def by_linprog(Phi: Array, y: Array) -> Array:
    rows, limits = np.vstack([Phi, -Phi]), np.concatenate([y, -y]) + NOISE
    return np.array([linprog(c, rows, limits, bounds=(None, None)).fun for c in _objectives(8)])


def by_warm_highs(Phi: Array, y: Array) -> Array:
    count, size = Phi.shape
    columns = np.arange(size, dtype=np.int32)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")  # which is faster here
    highs.addVars(size, np.full(size, -np.inf), np.full(size, np.inf))
    starts = np.arange(count, dtype=np.int32) * size
    highs.addRows(
        count, y - NOISE, y + NOISE, Phi.size, starts, np.tile(columns, count), Phi.ravel()
    )
    values = []
    for objective in _objectives(size):
        highs.changeColsCost(size, columns, objective)
        highs.run()
        values.append(highs.getObjectiveValue())
    return np.array(values)


def against_peers() -> None:
    print("20,000 x 8, certified box; 'differs' is the largest gap to a peer, in box widths")
    print("seed  setmem   16 linprog calls    warm HiGHS, all rows   differs")
    for seed in range(3):
        record = simulated_record(20_000, seed)
        jobs = [partial(method, *record) for method in (by_setmem, by_linprog, by_warm_highs)]
        (ours, plain, warm), (exact, first, second) = side_by_side(jobs, rounds=3)
        widths = np.tile(-exact[8:] - exact[:8], 2)
        gap = (np.abs([first - exact, second - exact]) / widths).max()
        print(
            f"{seed:4}  {1e3 * ours:3.0f} ms  {plain:6.2f} s ({plain / ours:4.0f} x)"
            f"  {warm:10.2f} s ({warm / ours:3.0f} x)  {gap:10.0e}"
        )


def growth() -> None:
    print("     rows  seconds  microseconds a row  peak MB  bytes a row")
    for rows in (10_000, 30_000, 100_000, 300_000, 1_000_000):
        job = partial(by_setmem, *simulated_record(rows, 0))
        ([seconds], _), memory = side_by_side([job], rounds=3), peak_megabytes(job)
        print(
            f"{rows:9,}  {seconds:7.3f}  {1e6 * seconds / rows:18.2f}"
            f"  {memory:7.0f}  {1e6 * memory / rows:11.0f}"
        )


def hard_cases() -> None:
    rng = np.random.default_rng(0)
    Phi, e = rng.normal(size=(20_000, 100)), rng.uniform(-NOISE, NOISE, 20_000)
    cases = {
        "5,000 x 40": (Phi[:5000, :40], e[:5000]),
        "2,000 x 100": (Phi[:2000], e[:2000]),
        "20,000 x 8, every error on the bound": (Phi[:, :8], NOISE * np.sign(e)),
        "20,000 x 8, two equal columns": (Phi[:, [0, *range(7)]], e),
    }
    for name, record in cases.items():
        [seconds], _ = side_by_side([partial(by_setmem, *record)], rounds=1)
        print(f"{name:38} {seconds:6.2f} s")
