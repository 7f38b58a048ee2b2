"""Coordinates and coefficients are typed to a few digits, and sound trusses raise no alarm."""

import numpy as np
import pytest

from tests.benchmarks.lattices import cube, grid
from tests.decks import (
    EXAMPLES,
    assert_close,
    cantilever,
    codes,
    mechanism,
    solve,
    truss,
    turned,
    warnings,
)

SIZES = pytest.mark.parametrize("size", [1e-3, 1, 1e4])
PINS = {0: "fixed", 1: "fixed"}


@SIZES
@pytest.mark.parametrize("load", [[], [{"node": 3, "fx": 1}]])
def test_a_kinked_diagonal_is_nearly_a_mechanism_whatever_the_load(size, load):
    points = size * np.array([[0, 0], [7, 0], [7, 3], [0, 3], [2, 0.857]])
    bars = [[0, 3], [3, 2], [1, 2], [1, 3], [0, 4], [4, 2]]
    assert "node `4` is nearly" in warnings(truss(points, bars, PINS, load))["near-mechanism"]


def test_a_node_nearly_in_the_plane_of_its_bars():
    points = [[0, 0, 0], [3, 0, 1], [0, 3, 1], [1, 1, 0.667]]
    deck = truss(points, [[0, 3], [1, 3], [2, 3]], PINS | {2: "fixed"})
    assert "node `3`" in warnings(deck)["near-mechanism"]


def test_three_hinges_nearly_in_line():
    points = [[0, 0], [6, 2], [3, 1.003], [1, 2], [5, 3]]
    bars = [[0, 2], [0, 3], [3, 2], [2, 1], [2, 4], [4, 1]]
    assert "nearly a mechanism" in warnings(truss(points, bars, PINS))["near-mechanism"]


@SIZES
def test_a_node_nearly_on_a_bar(size):
    points = size * np.array([[0, 0], [12, 0], [6, 2.5], [2, 0.833], [2, 0]])
    bars = [[0, 2], [2, 1], [0, 4], [4, 1], [4, 3], [4, 2], [3, 1]]
    found = warnings(truss(points, bars, {0: "pinned", 1: "roller"}))
    assert "node `3` lies only" in found["node-on-bar"] and "bar `0`" in found["node-on-bar"]


@SIZES
def test_a_joint_typed_twice_is_named_as_the_cause_of_the_mechanism(size):
    points = size * np.array([[0, 0], [6, 0], [3, 3**0.5], [3, 1.732]])
    deck = truss(points, [[0, 1], [0, 2], [1, 3]], {0: "pinned", 1: "roller"})
    help = mechanism(deck).diagnostics[0].help
    assert "nodes `2` and `3`" in help and "merge them" in help and "diagonal" not in help


def test_two_nodes_close_together_in_a_stable_truss():
    points = [[0, 0], [0, 3], [4, 0], [4.002, 0]]
    deck = truss(points, [[0, 2], [1, 2], [0, 3], [1, 3]], PINS)
    assert "`2` and `3` are only 0.002 apart" in warnings(deck)["coincident-nodes"]


def test_round_off_in_a_coordinate_leaves_a_truss_in_its_plane():
    points = [[0.3, 0, 0], [0.3, 0, 3], [0.1 + 0.2, 4, 0]]
    results = solve(truss(points, [[0, 2], [1, 2]], PINS, [{"node": 2, "fz": -12}]))
    assert_close(results.forces, [-16, 20])


@pytest.mark.parametrize(
    "more",
    [
        {"ties": [{"terms": {"1.uy": 2, "1.ux": 1.2e-16}}]},
        {"supports": [{"node": 0, "fix": "xy"}, {"node": 1, "normal": [6e-17, 1], "fix": "y"}]},
    ],
)
def test_round_off_in_a_coefficient_is_zero(more):
    deck = truss([[0, 0], [2, 0]], [[0, 1]], {0: "fixed", 1: "y"}, [{"node": 1, "fx": 7}])
    assert_close(solve(deck | more).forces, [7])


def levers(*ratios):
    return {
        "nodes": [0, 1, 2],
        "springs": {n: {"nodes": [0, n], "k": 10} for n in (1, 2)},
        "supports": {0: "fixed"},
        "ties": [{"terms": {"1.ux": a, "2.ux": b}} for a, b in ratios],
        "loads": [{"node": 2, "fx": 50}],
    }


def test_ties_that_nearly_repeat_are_both_named():
    message = warnings(levers((7, -1), (1, -0.143)))["nearly-repeated-constraint"]
    assert message.startswith("tie 2 nearly repeats tie 1")
    exact = solve(levers((7, -1), (1, "-1/7")))
    assert_close(exact.displacements[:, 0], [0, 0.7, 4.9])
    assert codes(exact) == ["repeated-constraint"]


@pytest.mark.parametrize("path", [p for p in EXAMPLES if "p08" not in p.name], ids=lambda p: p.stem)
def test_the_examples_raise_no_warning(path):
    assert not warnings(path)


@pytest.mark.parametrize(
    "deck",
    [
        cantilever(1000, 0.3) | {"defaults": {"EA": 1e15}},
        grid(10).deck(),
        cube(3).deck(),
        truss(
            turned([[0, 0], [20, 0], [10, 0.5]], 1), [[0, 2], [1, 2]], PINS, [{"node": 2, "fy": 1}]
        ),
    ],
    ids=["cantilever", "grid", "cube", "flat roof"],
)
def test_a_sound_truss_raises_no_warning(deck):
    assert not warnings(deck)
