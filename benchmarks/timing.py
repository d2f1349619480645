"""The one way in which benchmarks measure."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Sequence
from typing import TypeVar

Result = TypeVar("Result")


def side_by_side(
    jobs: Sequence[Callable[[], Result]], rounds: int
) -> tuple[list[float], list[Result]]:
    """Each job's median seconds, and its result.

    The jobs take turns, so that a slow spell of the machine falls on all of them. A quick job
    is repeated for a third of a second in each turn.
    """
    seconds: list[list[float]] = [[] for _ in jobs]
    results = {}
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            turn_ends = time.perf_counter() + 1 / 3
            while (start := time.perf_counter()) < turn_ends:
                results[index] = job()
                seconds[index].append(time.perf_counter() - start)
    return [statistics.median(times) for times in seconds], list(results.values())


def peak_megabytes(job: Callable[[], object]) -> float:
    """Of Python's and NumPy's allocations, beyond what the job's inputs already hold."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
