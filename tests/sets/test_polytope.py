import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.spatial import ConvexHull

import setmem as sm
from tests import oracle

inf = np.inf
small_tables = arrays(float, (6, 4), elements=st.integers(-2, 2), fill=st.nothing())


def polytope(table):
    return sm.Polytope(table[:, :-1], table[:, -1])


def rows_of(region):
    equalities = np.column_stack([region.A_eq, region.b_eq])
    return np.vstack([np.column_stack([region.A, region.b]), equalities, -equalities])


def boxed(table):
    return polytope(table) & sm.Box([-3] * 3, [3] * 3)


def simplex(size):
    return sm.Polytope(-np.eye(size), np.zeros(size), A_eq=np.ones((1, size)), b_eq=[1])


def same_points(found, expected):
    return sorted(map(tuple, found)) == sorted(tuple(map(float, point)) for point in expected)


@given(small_tables)
def test_vertices_and_volume_of_degenerate_sets_match_brute_force(table):
    region = boxed(table)
    expected = oracle.vertices(oracle.fractions(rows_of(region)))
    assert same_points(region.vertices(), expected)
    assert all(vertex in region for vertex in region.vertices())
    points = np.array(list(expected), dtype=float)
    rank = np.linalg.matrix_rank(points - points[0]) if expected else -1
    assert region.affine_dimension == rank
    assert region.volume() == pytest.approx(ConvexHull(points).volume if rank == 3 else 0)


@given(oracle.regressions(most_rows=5))
def test_vertices_of_slivers_in_any_units_match_brute_force(problem):
    region = sm.estimate(*problem[:3]).feasible_set
    if region.is_empty or not region.is_bounded:
        return
    found, box = region.vertices(), region.bounding_box()
    expected = np.array(list(oracle.vertices(oracle.strips(*problem[:3]))), dtype=float)
    close = (np.abs(found[:, None] - expected) <= 1e-9 * box.widths).all(axis=2)
    assert close.any(axis=0).all() and close.any(axis=1).all()


@given(small_tables, st.booleans())
def test_redundancy_removal_keeps_the_set_and_nothing_spare(table, with_equality):
    region = polytope(table)
    if with_equality:
        region = sm.Polytope(table[1:, :-1], table[1:, -1], A_eq=table[:1, :-1], b_eq=table[0, -1:])
    lean = region.without_redundancy()
    assert lean.is_empty == region.is_empty
    assert all(lean.support(row[:-1]) <= row[-1] for row in rows_of(region))
    assert all(region.support(row[:-1]) <= row[-1] for row in rows_of(lean))
    for i in range(len(lean.b)):
        others = polytope(np.delete(rows_of(lean), i, axis=0))
        assert others.support(lean.A[i]) > lean.b[i]


@given(small_tables, st.booleans(), st.sampled_from([[0], [2, 0], [0, 1], [1, 2, 0]]))
def test_projection_has_the_support_of_the_original(table, bounded, axes):
    region = boxed(table) if bounded else polytope(table)
    shadow = region.project(axes)
    for direction in itertools.product([-2, 0, 1], repeat=len(axes)):
        expected = region.support(np.array(direction) @ np.eye(3)[axes])
        assert expected <= shadow.support(direction) == pytest.approx(expected)


@pytest.mark.parametrize("bounded", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_projection_of_general_rows(seed, bounded):
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(60, 6) if bounded else (7, 4))
    if not bounded:
        A[:, 0] = np.abs(A[:, 0]) + 2
    region = sm.Polytope(A, np.ones(len(A)))
    shadow = region.project([0, 1])
    assert shadow.is_bounded == bounded
    for direction in rng.normal(size=(30, 2)):
        expected = region.support(direction @ np.eye(2, A.shape[1]))
        assert expected <= shadow.support(direction) == pytest.approx(expected)


def test_a_strip_that_floats_cannot_express_is_refused():
    region = sm.estimate(np.random.default_rng(0).normal(size=(2, 3)), [0, 0], 1).feasible_set
    with pytest.raises(ValueError, match="large Box"):
        region.project([0, 1])


@pytest.mark.parametrize("size", range(1, 7))
def test_volume_of_the_cross_polytope_in_mixed_units(size):
    units = 10.0 ** np.linspace(-8, 6, size)
    signs = np.array(list(itertools.product([-1, 1], repeat=size)))
    region = sm.Polytope(signs / units, np.ones(len(signs)))
    assert region.volume() == pytest.approx(
        units.prod() * 2**size / math.factorial(size), rel=1e-9, abs=0
    )
    assert len(region.vertices()) == 2 * size


def test_flat_set():
    triangle = simplex(3)
    assert (triangle.is_empty, triangle.affine_dimension, triangle.volume()) == (False, 2, 0)
    assert same_points(triangle.vertices(), np.eye(3))
    assert triangle.chebyshev_center() == pytest.approx([1 / 3] * 3)
    assert triangle.chebyshev_radius() == pytest.approx(1 / math.sqrt(6))
    assert triangle.project([0, 1]).volume() == pytest.approx(0.5)
    assert [0.1, 0.2, 0.7] in triangle and [0.1, 0.2, 0.7001] not in triangle


def test_unbounded_sets():
    strip = sm.Polytope([[0, 1], [0, -1]], [3, -1])
    assert strip.bounding_box().lower.tolist() == [-inf, 1]
    assert (strip.volume(), strip.chebyshev_radius(), strip.chebyshev_center()[1]) == (inf, 1, 2)
    with pytest.raises(sm.UnboundedSetError):
        strip.vertices()
    plane = sm.Polytope(np.empty((0, 2)), [])
    assert (plane.volume(), plane.support([0, 0]), [5, 5] in plane) == (inf, 0, True)
    with pytest.raises(sm.UnboundedSetError):
        plane.chebyshev_center()
    assert sm.Polytope([[1, 1], [-1, -1]], [1, -1]).volume() == 0


def test_a_set_empty_by_one_unit_in_the_last_place():
    region = sm.Polytope([[1], [-1]], [1, -np.nextafter(1, 2)])
    assert region.is_empty and 1 not in region
    assert region.bounding_box().is_empty and region.project([0]).is_empty
    assert (region.support(1), region.volume(), region.vertices().shape) == (-inf, 0, (0, 1))
    with pytest.raises(sm.EmptySetError):
        region.chebyshev_center()


def test_incircle_of_the_3_4_5_triangle():
    triangle = sm.Polytope([[-1, 0], [0, -1], [3, 4]], [0, 0, 12])
    assert triangle.chebyshev_center() == pytest.approx([1, 1])
    assert triangle.chebyshev_radius() == pytest.approx(1)


def test_a_used_polytope_pickles():
    triangle = simplex(3)
    triangle.vertices()
    assert same_points(pickle.loads(pickle.dumps(triangle)).vertices(), np.eye(3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sm.Polytope([1, 2], [1]), "A must be a matrix"),
        (lambda: sm.Polytope([[1, 2]], [1, 2]), "b must have 1"),
        (lambda: sm.Polytope([[1, inf]], [1]), "A holds inf"),
        (lambda: sm.Polytope([[1]], [1], A_eq=[[1]]), "together"),
        (lambda: simplex(3).project([0, 0]), "axes"),
        (lambda: simplex(3).project([3]), "axes"),
        (lambda: simplex(3).project(0), "axes"),
        (lambda: simplex(3).support([1]), "direction"),
        (lambda: simplex(3) & sm.Box(0, 1), "dimensions"),
        (lambda: simplex(12).vertices(), "limit is 8"),
        (lambda: sm.Polytope.from_box(sm.Box([0] * 7, [1] * 7)).volume(), "limit is 6"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
