"""Systems and records for the tests."""

import numpy as np

import setmem as sm
from setmem import homothety as hm

SQUARE = sm.Box([0, 0], [1, 1])
# Example 2 of Borchers, Raković and Findeisen.
EXAMPLE_2 = hm.LinearSystem(np.zeros((2, 2, 2)), [[[1, 0], [1, 0]], [[0, 1], [1, 0]]])
FOUR_INPUTS = [[0, 0], [0, 1], [1, 0], [1, 1]]


def random_polygon(rng, center=(0, 0), size=1.0):
    angles = (np.arange(5) + rng.uniform(0, 0.9, 5)) * 2 * np.pi / 5
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    return sm.Polytope(normals, normals @ center + size * rng.uniform(0.2, 1, 5))


def random_record(seed, steps=5, size=2):
    """(system, states, inputs, prior, disturbance), and the truth. Noise sits on its corners."""
    rng = np.random.default_rng(seed)
    units = 10.0 ** rng.integers(-6, 7, size)
    system = hm.LinearSystem(
        0.3 * rng.normal(size=(size, 2, 2)) / units[:, None, None],
        rng.normal(size=(size, 2, 1)) / units[:, None, None],
        known_A=0.3 * rng.normal(size=(2, 2)),
        known_B=rng.normal(size=(2, 1)),
    )
    disturbance = [None, sm.Box([0, 0], [0.2, 0.1]), random_polygon(rng, (0.3, 0), 0.1)][seed % 3]
    corners = np.zeros((1, 2)) if disturbance is None else disturbance.vertices()
    truth, inputs = rng.uniform(0, 1, size) * units, rng.normal(size=steps)
    states = system.simulate(truth, rng.normal(size=2), inputs, rng.choice(corners, steps))
    return (system, states, inputs, sm.Box(0 * units, units), disturbance), truth
