import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import linprog

from setmem.lp import Conflict, Constraints, LinearProgram, rational
from setmem.lp._conditioning import Coordinates
from setmem.lp._simplex import ExactSimplex
from tests import oracle


def check_box(constraints, rows):
    program, size = LinearProgram(constraints), constraints.dimension
    expected = [oracle.coordinate_range(rows, j) for j in range(size)]
    assert (program.conflict is not None) == (None in expected)
    if not program.conflict:
        for lower, upper, exact in zip(*program.ranges(np.eye(size)), expected, strict=True):
            oracle.assert_tightest(lower, upper, exact)


@given(arrays(float, (7, 4), elements=st.integers(-2, 2), fill=st.nothing()))
def test_degenerate_inequalities_agree_with_elimination(table):
    check_box(Constraints.at_most(table[:, :-1], table[:, -1]), oracle.fractions(table))


@given(arrays(float, (4, 3), elements=st.floats(allow_nan=False, allow_infinity=False)))
def test_the_whole_range_of_floats_agrees_with_elimination(table):
    check_box(Constraints.at_most(table[:, :-1], table[:, -1]), oracle.fractions(table))


@given(
    oracle.regressions(), st.dictionaries(st.integers(0, 5), st.sampled_from([-1, 1]), max_size=4)
)
def test_a_wrong_guess_changes_nothing(problem, guess):
    Phi, y, noise, _ = problem
    simplex = ExactSimplex(Constraints.strips(Phi, y, noise), Coordinates(Phi))
    guess = {row: side for row, side in guess.items() if row < len(y)}
    results = [simplex.maximize(rational.unit_vector(0, Phi.shape[1], s), guess) for s in (-1, 1)]
    expected = oracle.coordinate_range(oracle.strips(Phi, y, noise), 0)
    if expected is None:
        assert all(isinstance(result, Conflict) for result in results)
    else:
        oracle.assert_tightest(-results[0].bound, results[1].bound, expected)


def test_a_vertex_shared_by_hundreds_of_rows_does_not_cycle():
    rows = np.array(list(itertools.product([-1.0, 0.0, 1.0], repeat=6)))
    simplex = ExactSimplex(Constraints.at_most(rows, rows @ np.arange(6.0)), Coordinates(rows))
    for j in range(6):
        assert simplex.maximize(rational.unit_vector(j, 6), {}).bound == j
    assert simplex.maximize(rational.exact_vector(np.zeros(6)), {}).point == list(range(6))


@pytest.mark.parametrize(("count", "size"), [(3000, 5), (300, 20)])
def test_row_generation_agrees_with_a_plain_lp(count, size):
    rng = np.random.default_rng(0)
    Phi = rng.normal(size=(count, size))
    y = Phi @ rng.normal(size=size) + rng.uniform(-1, 1, count)
    directions = rng.normal(size=(3, size))
    lower, _ = LinearProgram(Constraints.strips(Phi, y, np.ones(count))).ranges(directions)
    A, b = np.vstack([Phi, -Phi]), np.concatenate([y + 1, 1 - y])
    expected = [linprog(c, A, b, bounds=(None, None)).fun for c in directions]
    assert lower == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_many_rows_within_rounding_of_the_bound(seed):
    """Here floats can tell nothing, and the finder must move its anchor."""
    rng = np.random.default_rng(seed)
    Phi = rng.normal(size=(40, 2))
    y = Phi @ [1 / 3, 2 / 7]
    noise = np.full(40, 1e-16 * seed)
    check_box(Constraints.strips(Phi, y, noise), oracle.strips(Phi, y, noise))


@pytest.mark.parametrize("factor", [0.0, 2.0, 0.1, 1 / 3e8])
@pytest.mark.parametrize("noise", [0.5, 1.0])
def test_columns_dependent_exactly_or_but_for_rounding(factor, noise):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=40), rng.uniform(-1, 1, 40)
    Phi = np.column_stack([x, factor * x])
    check_box(Constraints.strips(Phi, y, np.full(40, noise)), oracle.strips(Phi, y, noise))


def test_floats_still_guess_right_for_fractions_that_sum_to_the_intercept():
    rng = np.random.default_rng(0)
    Phi = np.column_stack([np.ones(2000), rng.dirichlet(np.ones(5), 2000)])
    program = LinearProgram(Constraints.strips(Phi, rng.uniform(-1, 1, 2000), np.ones(2000)))
    program.ranges(np.eye(6))
    assert len(program.constraints._exact_rows) <= 12 * 6
