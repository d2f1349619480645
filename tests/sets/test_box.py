import numpy as np
import pytest

import setmem as sm

inf = np.inf


def test_support_and_vertices():
    box = sm.Box([0, -1, 2], [1, 3, 2])
    assert box.support([1, -2, 1]) == 5
    assert box.vertices().tolist() == [[0, -1, 2], [0, 3, 2], [1, -1, 2], [1, 3, 2]]
    assert box.volume() == 0 and not box.is_empty


def test_unbounded():
    box = sm.Box([0, -inf], [1, 2])
    assert (box.support([1, 0]), box.support([0, -1]), box.volume()) == (1, inf, inf)
    assert sm.Box([0, -inf], [0, inf]).volume() == 0
    assert not box.is_bounded
    with pytest.raises(sm.UnboundedSetError, match=r"\[1\]"):
        _ = box.center


def test_empty():
    box = sm.Box(0, 1) & sm.Box(2, 3)
    assert box.is_empty and box.is_bounded and 0 not in box
    assert (box.support(1), box.volume(), len(box.vertices())) == (-inf, 0, 0)
    assert repr(box) == "Empty box in 1 dimension"
    with pytest.raises(sm.EmptySetError):
        _ = box.center


def test_a_box_is_not_changed_by_its_arguments_or_its_users():
    lower = np.zeros(2)
    box = sm.Box(lower, [1, 1])
    lower[0] = 5
    assert box.lower.tolist() == [0, 0]
    with pytest.raises(ValueError, match="read-only"):
        box.lower[0] = 5


def test_printed_bounds_are_rounded_outward_and_tell_the_ends_apart():
    lines = repr(sm.Box([2 / 3, 1e9 + 0.001, 0.1, -inf], [7 / 3, 1e9 + 0.002, 0.1, -1 / 3e9]))
    assert [line.split()[1:3] for line in lines.splitlines()[2:]] == [
        ["0.666666", "2.33334"],
        ["1000000000.001", "1000000000.002"],
        ["0.1", "0.1"],
        ["-inf", "-3.33333e-10"],
    ]
    assert "<td>0.666666</td>" in sm.Box(2 / 3, 1)._repr_html_()


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        ([1], [0], "lower"),
        ([inf], [inf], "lower"),
        ([np.nan], [0], "lower"),
        ([0], [1, 2], "upper"),
        ([], [], "lower"),
        (["a"], [1], "lower"),
        ([0], [1j], "upper"),
    ],
)
def test_bad_input(lower, upper, message):
    with pytest.raises(ValueError, match=message):
        sm.Box(lower, upper)


def test_too_many_vertices_are_refused():
    with pytest.raises(ValueError, match="limit"):
        sm.Box(np.zeros(40), np.ones(40)).vertices()
