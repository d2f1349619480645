"""The cost of an MMI iteration against the length of the record."""

from functools import partial

import numpy as np

import setmem as sm
from benchmarks.timing import side_by_side
from setmem._checks import Array

SIZE = 4
ITERATIONS = 20_000
DIRECT_ITERATIONS = 20


def _run(Phi: Array, y: Array, iterations: int) -> int:
    # So narrow a bank is still on its way when the iterations run out.
    run = sm.mmi.estimate(Phi, y, np.full(SIZE, 9.0), 0.01, max_iterations=iterations)
    return len(run.history)


def _run_directly(Phi: Array, y: Array) -> int:
    theta = np.full(SIZE, 9.0)
    for i in range(DIRECT_ITERATIONS):
        bank = theta + np.outer([-0.01, 0, 0.01], np.eye(SIZE)[i % SIZE])
        theta = np.average(bank, axis=0, weights=1 / ((bank @ Phi.T - y) ** 2).sum(axis=1))
    return DIRECT_ITERATIONS


def iteration_cost() -> None:
    print("     rows  set-up (ms)  an iteration (us)  from residuals (us)  ratio")
    rng = np.random.default_rng(0)
    for rows in (100, 10_000, 1_000_000):
        Phi = rng.normal(size=(rows, SIZE))
        y = Phi.sum(axis=1) + rng.uniform(-1, 1, rows)
        jobs = [
            partial(_run, Phi, y, 0),
            partial(_run, Phi, y, ITERATIONS),
            partial(_run_directly, Phi, y),
        ]
        (setup, whole, direct), (_, count, direct_count) = side_by_side(jobs, rounds=5)
        ours, theirs = (whole - setup) / count, direct / direct_count
        print(
            f"{rows:9,} {1e3 * setup:12.1f} {1e6 * ours:18.0f}"
            f" {1e6 * theirs:20.0f} {theirs / ours:6.1f}"
        )
