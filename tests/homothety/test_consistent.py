import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import setmem as sm
from setmem import homothety as hm
from tests.homothety.examples import EXAMPLE_2, SQUARE, random_polygon, random_record


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.integers(1, 3))
def test_sets_hold_the_truth_and_shrink_and_agree_with_the_whole_record(seed, size):
    record, truth = random_record(seed, size=size)
    sets, whole = hm.consistent_sets(*record), hm.consistent_set(*record)
    boxes = [each.bounding_box() for each in sets]
    assert all(truth in each for each in [*sets, *boxes, whole, whole.bounding_box()])
    assert (np.diff([box.widths for box in boxes], axis=0) <= 0).all()
    assert (np.abs(whole.bounding_box().upper - boxes[-1].upper) <= 1e-9 * boxes[0].widths).all()
    assert [each.steps for each in sets] == list(range(6)) and whole.invalid_at is None


@pytest.mark.parametrize("seed", range(5))
def test_membership_is_the_definition(seed):
    rng = np.random.default_rng(seed)
    A, B, known = (
        rng.normal(size=(2, 2, 2)) / 3,
        rng.normal(size=(2, 2, 1)),
        rng.normal(size=(2, 2)) / 3,
    )
    system, W = hm.LinearSystem(A, B, known_A=known), random_polygon(rng, (0.5, 0), 0.5)
    inputs = rng.normal(size=(4, 1))
    states = system.simulate([0.5, 0.5], [1, 0], inputs, np.tile([0.5, 0], (4, 1)))
    region = hm.consistent_set(system, states, inputs, SQUARE, W)
    verdicts = []
    for a, b in rng.uniform(-0.1, 1.1, (300, 2)):
        w = (
            states[1:]
            - states[:-1] @ (known + a * A[0] + b * A[1]).T
            - inputs @ (a * B[0] + b * B[1]).T
        )
        verdicts.append(bool((w @ W.A.T <= W.b).all()) and [a, b] in SQUARE)
        assert ([a, b] in region) == verdicts[-1]
    assert any(verdicts) and len(region.b) == len(region.vertices())


def test_a_prior_with_an_equality_stays_flat():
    prior = sm.Polytope(-np.eye(2), [0, 0], A_eq=[[1, 1]], b_eq=[1])
    region = hm.consistent_set(
        EXAMPLE_2, [[0, 0], [0.3, 0]], [[0, 1]], prior, sm.Box([0, 0], [0.1, 0.1])
    )
    assert region.affine_dimension == 1
    assert region.vertices() == pytest.approx(np.array([[0.7, 0.3], [0.8, 0.2]]))


@pytest.mark.parametrize("fault", [1, 2, 5, 8])
def test_the_first_invalid_step_is_reported(fault):
    (system, states, inputs, *known), _ = random_record(1, steps=8)
    states[fault] += 100
    whole, sets = (
        hm.consistent_set(system, states, inputs, *known),
        hm.consistent_sets(system, states, inputs, *known),
    )
    assert whole.is_empty and whole.invalid_at == sets[-1].invalid_at == fault
    assert [each.is_empty for each in sets] == [k >= fault for k in range(9)]
    assert f"step {fault}" in repr(pickle.loads(pickle.dumps(whole)))


def test_unstructured_parameters_are_the_entries_in_order():
    A, B = hm.LinearSystem.unstructured(2, 1).matrices([1, 2, 3, 4, 5, 6])
    assert (A.tolist(), B.tolist()) == ([[1, 2], [3, 4]], [[5], [6]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hm.LinearSystem(np.eye(2), np.eye(2)), "A must"),
        (lambda: hm.LinearSystem(np.ones((2, 2, 2)), np.ones((3, 2, 1))), "B must"),
        (lambda: hm.LinearSystem([[[1]]], [[[1]]], known_A=np.eye(2)), "known_A"),
        (lambda: EXAMPLE_2.simulate([1, 1], [0, 0], [[1, 1]], np.zeros((2, 2))), "disturbances"),
        (lambda: hm.consistent_set(EXAMPLE_2, [[0, 0]], [[1, 1]], SQUARE), "one row more"),
        (
            lambda: hm.consistent_set(EXAMPLE_2, [[0, 0]], [], sm.Box([0, 0], [1, np.inf])),
            "prior is unb",
        ),
        (lambda: hm.consistent_set(EXAMPLE_2, [[0, 0]], [], sm.Box(0, 1)), "prior must have dim"),
        (lambda: hm.consistent_set(EXAMPLE_2, [[0, 0]], [], SQUARE, 0.1), "disturbance must be"),
        (lambda: hm.consistent_set(EXAMPLE_2, [[0, np.nan]], [], SQUARE), "states holds nan"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_state_that_decays_into_underflow_does_not_refute_its_system():
    tank, inputs = hm.LinearSystem.unstructured(1, 1), np.zeros(40)
    states = tank.simulate([0.1, 0.5], [1e-290], inputs)
    assert [0.1, 0.5] in hm.consistent_set(tank, states, inputs, SQUARE).bounding_box()
