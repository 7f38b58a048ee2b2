"""Small parts of the numerics, each against a slower and plainer way to the same value."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import trussfem
from tests.decks import assert_close, solve, truss, warnings
from tests.verification.random_decks import random_deck
from trussfem.analysis.static import linearity
from trussfem.analysis.static.slack import _Problem
from trussfem.fem.assembly import assemble, row_senses
from trussfem.fem.checks import moments
from trussfem.fem.loads import loading_of
from trussfem.fem.node_stiffness import least_node_stiffness
from trussfem.fem.partition import partition
from trussfem.fem.span import fixed_end_movement
from trussfem.fem.structure import Structure
from trussfem.fem.system import factorise_equations


def test_moments_are_cross_products():
    arms, forces = np.random.default_rng(0).standard_normal((2, 5, 3))
    assert_close(moments(arms, forces), np.cross(arms, forces).sum(axis=0))


def test_a_held_bar_moves_as_two_bars_would_under_a_point_load():
    deck = truss([[0], [8]], [[0, 1]], {0: "x", 1: "x"}, [{"bar": 0, "at": 2, "fx": 3}])
    structure = Structure.of(trussfem.load(deck))
    acting = loading_of(structure.model, structure.geometry, structure.model.cases["default"])
    at_the_load = 3 / (1e6 / 2 + 1e6 / 6)
    found = fixed_end_movement(structure.geometry, acting, 0, np.array([0.125, 0.25, 0.5]))
    assert_close(found, at_the_load * np.array([1 / 2, 1, 2 / 3]))


@pytest.mark.parametrize("stiffness", [1e-9, 1e9])
@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("on_a_roller", [False, True])
def test_a_nodes_least_stiffness_is_within_a_third_of_its_eigenvalue(
    stiffness, dimension, on_a_roller
):
    random = np.random.default_rng(dimension)
    points, normal = (
        np.vstack([random.standard_normal((4, dimension)), np.zeros(dimension)]),
        np.arange(1.0, dimension + 1) * 40,
    )
    supports = dict.fromkeys(range(4), "fixed") | (
        {4: {"normal": normal.tolist()}} if on_a_roller else {}
    )
    structure = Structure.of(trussfem.load(truss(points, [[n, 4] for n in range(4)], supports)))
    cosines, of_members = structure.geometry.cosines, stiffness * np.array([1, 1, 0.01, 0.01])
    found = least_node_stiffness(structure, of_members, 0 * points)
    free = np.linalg.svd(normal[None])[2][int(on_a_roller) :]
    least = np.linalg.eigvalsh(free @ (cosines.T * of_members) @ cosines @ free.T).min(
        initial=np.inf
    )
    assert np.isinf(found[:4]).all()
    assert least / 3 <= found[4] <= least * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_line_search_ends_where_the_energy_is_least(seed):
    random, deck = np.random.default_rng(seed), random_deck(seed)
    for bar in list(deck["bars"].values())[::2]:
        bar["only"] = str(random.choice(["tension", "compression"]))
    structure = Structure.of(trussfem.load(deck, case="all"))
    model, assembly = structure.model, assemble(structure.model, structure.geometry)
    acting = loading_of(model, structure.geometry, model.cases["all"])
    problem = _Problem(
        factorise_equations(partition(structure, assembly), "superlu"), "all", acting, []
    )
    start, direction = 1e-3 * random.standard_normal((2, *model.coordinates.shape))
    direction = 0.2 * direction - start / 5

    def energy(step):
        moved = (start + step * direction).ravel()
        stretch = assembly.B @ moved - acting.row_free_elongations
        stretch[row_senses(model) * stretch < 0] = 0
        return assembly.stiffness @ stretch**2 / 2 - acting.nodal.ravel() @ moved

    best = minimize_scalar(energy, bounds=(0, 50), options={"xatol": 1e-9})
    assert problem.best_step(start, direction) == pytest.approx(best.x, abs=1e-5)


def shallow_arch(share, size):
    """Its load is this share of the one at which it snaps through."""
    load = share * 2 * 1e6 * 0.02**3 / 3**1.5
    points = np.array([[-1, 0], [0, 0.02], [1, 0]]) * size
    return truss(points, [[0, 1], [1, 2]], {0: "pin", 2: "pin"}, [{"node": 1, "fy": -load}])


def propped_post(share, size):
    """Its load is this share of the one at which it tips over against its spring."""
    loads = [{"node": 1, "force": [1e-3, -share * 50]}]
    return truss([[0, 0], [0, size]], [[0, 1]], {0: "pin", 1: {"kx": 50 / size}}, loads)


@pytest.mark.parametrize("is_screened", [False, True])
@pytest.mark.parametrize("size", [1e-3, 1e3])
@pytest.mark.parametrize(
    ("deck", "harmless", "harmful"), [(shallow_arch, 0.1, 0.7), (propped_post, 0.07, 0.13)]
)
def test_linear_theory_is_doubted_at_a_tenth_of_the_answer(
    monkeypatch, deck, harmless, harmful, size, is_screened
):
    if is_screened:  # as a large model is, by estimates first
        monkeypatch.setattr(linearity, "_ALWAYS_TRIED", 0)
    assert "large-displacement" not in warnings(deck(harmless, size))
    assert "large-displacement" in warnings(deck(harmful, size))


@pytest.mark.parametrize("size", [1e-3, 1e3])
@pytest.mark.parametrize(
    ("turn", "words"), [(0.05, None), (0.3, "rigid body `r` turns by 0.3 rad")]
)
def test_a_rigid_body_that_turns_far_is_doubted(size, turn, words):
    supports = {0: {"ux": 0, "uy": 9 * size}, 1: {"uy": (9 + turn) * size}}
    deck = truss([[5 * size, 0], [6 * size, 0]], [], supports, rigid={"r": [0, 1]})
    message = warnings(deck).get("large-displacement")
    assert (message and message.partition(": ")[2]) == words


@pytest.mark.parametrize("scale", [1e-14, 1e14])
@pytest.mark.parametrize("seed", range(10))
def test_the_answer_does_not_depend_on_the_unit_of_force(seed, scale):
    def scaled(tree):
        forces = {
            "E",
            "k",
            "kx",
            "ky",
            "kz",
            "density",
            "force",
            "q",
            "qx",
            "qy",
            "qz",
            "qn",
            "pretension",
        }
        if isinstance(tree, dict):
            return {
                k: (np.array(v) * scale).tolist() if k in forces else scaled(v)
                for k, v in tree.items()
            }
        return list(map(scaled, tree)) if isinstance(tree, list) else tree

    deck = random_deck(seed)
    try:
        expected = solve(deck, case="all")
    except trussfem.MechanismError:
        with pytest.raises(trussfem.MechanismError):
            solve(scaled(deck), case="all")
        return
    found = solve(scaled(deck), case="all")
    assert_close(found.forces / scale, expected.forces, 1e-8)
    assert [each.code for each in found.diagnostics] == [each.code for each in expected.diagnostics]
