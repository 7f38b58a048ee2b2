import numpy as np
import pytest

import trussfem
from tests.benchmarks.lattices import grid
from tests.decks import assert_close, codes, faults, mechanism, solve, truss, typed, warnings
from trussfem.linalg import eigenpairs


def chain(count, /, **modes):
    """Masses of 2 on springs of 800, fixed at one end."""
    return {
        "nodes": list(range(count + 1)),
        "springs": {n: {"nodes": [n, n + 1], "k": 800} for n in range(count)},
        "supports": {0: "fixed"},
        "masses": dict.fromkeys(range(1, count + 1), 2),
        "analysis": {"modes": modes},
    }


def chain_omegas(count):
    return 2 * 20 * np.sin((2 * np.arange(1, count + 1) - 1) * np.pi / (4 * count + 2))


def string(pieces, dimension=2, **modes):
    """3 long, with a mass of 0.5 per length and a tension of 200."""
    points = np.zeros((pieces + 1, dimension))
    points[:, 0] = np.linspace(0, 3, pieces + 1)
    return truss(
        points,
        [[n, n + 1] for n in range(pieces)],
        {0: "fixed", pieces: "fixed"},
        [{"bar": "all", "pretension": 200}],
        defaults={"E": 1e9, "A": 1, "density": 0.5},
        analysis={"modes": {"preload": True} | modes},
    )


def omegas(results):
    return results.table("modes")["omega"]


@pytest.mark.parametrize("count", [5, 2000])
def test_a_chain_of_springs_and_masses(count):
    results = solve(chain(count), modes=4)
    modes = results.table("modes")
    assert_close(modes["omega"], chain_omegas(count)[:4], 1e-10)
    assert_close(modes["frequency"] * modes["period"], np.ones(4))
    assert_close(2 * np.pi * modes["frequency"], modes["omega"])
    first = np.sin(np.arange(count + 1) * np.pi / (2 * count + 1))
    assert_close(results.table("mode_shapes")["ux"][: count + 1], first / first[-1], 1e-8)
    assert modes["mass_x"][0] == pytest.approx(first.sum() ** 2 / (first @ first) / count)


def test_asking_for_more_modes_than_there_are_gives_them_all():
    results = solve(chain(3), modes=10)
    assert_close(omegas(results), chain_omegas(3))
    assert results.table("modes")["mass_x"].sum() == pytest.approx(1)
    assert codes(results) == ["fewer-modes"]


def test_a_range_of_frequencies_keeps_the_numbers_of_its_modes():
    hertz = chain_omegas(8) / (2 * np.pi)
    results = solve(chain(8, above=1.01 * hertz[1], below=0.99 * hertz[5]))
    assert list(results.table("modes")["mode"]) == [3, 4, 5]
    assert_close(results.table("modes")["frequency"], hertz[2:5])


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("pieces", [6, 400])
def test_a_taut_string(pieces, dimension, nonlinear):
    results = solve(string(pieces, dimension, count=4), nonlinear=nonlinear)
    half_waves = np.repeat([1, 2, 3, 4], dimension - 1)[:4]
    expected = 2 * 20 * pieces / 3 * np.sin(half_waves * np.pi / (2 * pieces))
    assert_close(omegas(results), expected, 1e-9)


@pytest.mark.parametrize(
    ("mass", "share"), [("lumped", 1 / 2), ("consistent", 1 / 3), ("coupled", 5 / 12)]
)
def test_each_mass_matrix(mass, share):
    deck = truss([[0], [2]], [[0, 1]], {0: "fixed"}, defaults={"E": 900, "A": 3, "density": 5})
    results = solve(deck | {"analysis": {"modes": {"count": 1, "mass": mass}}})
    assert_close(omegas(results) ** 2, [1350 / (30 * share)])


@pytest.mark.parametrize(
    "units",
    [
        "{length: m, force: N}",
        "{length: mm, force: kN}",
        "{length: ft, force: lb}",
        "{length: in, force: kip}",
    ],
)
def test_the_frequency_is_in_hertz_in_every_system(units):
    deck = f"""
        units: {units}
        nodes: {{top: 0 ft, end: 10 ft}}
        bars: {{rod: {{nodes: [top, end], E: 29000 ksi, A: 0.5 in^2, density: 490 lb/ft^3}}}}
        supports: {{top: fixed}}
        masses: {{end: 2000 lb}}
        analysis: {{modes: 1}}
    """
    stiffness, weight = 29e6 * 0.5 / 120, 2000 + 490 * 5 * 0.5 / 144
    expected = np.sqrt(stiffness * (9.80665 / 0.0254) / weight) / (2 * np.pi)
    assert_close(solve(typed(deck)).table("modes")["frequency"], [expected])


def test_a_node_with_no_mass_follows_the_others():
    results = solve(chain(2) | {"masses": {2: 2}}, modes=2)
    assert_close(omegas(results), [np.sqrt(400 / 2)])
    assert_close(results.table("mode_shapes")["ux"], [0, 0.5, 1])


def test_a_mass_may_differ_by_axis():
    deck = truss([[0, 0], [1, 0], [1, 1]], [[0, 1], [1, 2]], {0: "fixed", 2: "fixed"})
    results = solve(deck | {"masses": {1: [4, 100]}}, modes=2)
    assert_close(omegas(results), [100, 500])
    assert_close(results.table("modes")["mass_y"], [1, 0])


def test_a_rigid_lever_with_a_mass_at_its_end():
    deck = {
        "nodes": {"pin": [0, 0], "mid": [1, 0], "tip": [3, 0]},
        "rigid": {"lever": ["pin", "mid", "tip"]},
        "supports": {"pin": "pinned", "mid": {"ky": 1800}},
        "masses": {"tip": 2},
    }
    assert_close(omegas(solve(deck, modes=1)), [10])


def test_a_pendulum_swings_by_its_weight():
    deck = """
        units: {length: m, force: N}
        nodes: {top: [0, 0], bob: [0, -2]}
        bars: {wire: {nodes: [top, bob], EA: 1e9}}
        supports: {top: pinned}
        masses: {bob: 3 kg}
        loads: [{gravity: -y}]
        analysis: {modes: {count: 1, preload: true}}
    """
    assert_close(omegas(solve(typed(deck))), [np.sqrt(9.80665 / 2)])


def test_mechanisms_are_modes_of_zero_frequency_where_they_are_allowed():
    free = chain(1) | {"supports": {}, "masses": {0: 2, 1: 2}}
    assert mechanism(free).mechanisms.count == 1
    modes = solve(free, allow_mechanisms=True).table("modes")
    assert modes["omega"][0] == 0 and modes.row(1)["period"] is None
    assert_close(modes["omega"], [0, np.sqrt(800)])


def test_a_free_space_grid_has_six_modes_of_zero_frequency_and_one_that_twists_it():
    deck = grid(8).deck() | {"supports": {}, "loads": []}
    deck["defaults"]["density"] = 7850
    found = omegas(solve(deck, modes=9, allow_mechanisms=True))
    assert list(found > 0) == [False] * 7 + [True] * 2


@pytest.mark.parametrize("softness", [1e-3, 1e-7])
def test_a_stiff_grid_on_soft_springs_has_the_modes_of_a_free_one_above_its_own(softness):
    deck = grid(8).deck() | {"supports": {}, "loads": []}
    deck["defaults"]["density"] = 7850
    free = omegas(solve(deck, modes=12, allow_mechanisms=True))
    deck["supports"] = [
        {"node": [1, 9, 73, 81]} | dict.fromkeys(("kx", "ky", "kz"), 1e6 * softness)
    ]
    assert_close(omegas(solve(deck, modes=12))[7:], free[7:], softness)


def test_a_string_with_no_preload_is_told_of_it():
    deck = string(4) | {"analysis": {"modes": 2}}
    assert "along its line" in warnings(deck)["reduced-dimension"]
    deck["nodes"][2] = [1.5, -0.1]
    assert "preload: true" in mechanism(deck | {"loads": []}).diagnostics[0].help


def test_a_preload_that_buckles_the_structure_is_an_error():
    deck = truss([[0, 0], [0, 2]], [[0, 1]], {0: "fixed", 1: {"kx": 10}}, [{"node": 1, "fy": -80}])
    deck |= {"masses": {1: 1}, "analysis": {"modes": {"preload": True}}}
    assert "buckles at 0.25 times" in mechanism(deck).diagnostics[0].message
    deck["loads"][0]["fy"] = -12
    assert omegas(solve(deck))[0] == pytest.approx(2)


def test_one_way_members_need_a_preload_to_be_known():
    deck = chain(2)
    deck["springs"][0]["only"] = "tension"
    assert "one-way-members" in warnings(deck)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"masses": {}}, "no-mass"),
        ({"masses": {0: 5}}, "no-mass"),
        ({"masses": {1: -5}}, "not-positive"),
        ({"masses": {9: 5}}, "unknown-node"),
        ({"analysis": {"modes": 2.5}}, "wrong-type"),
        ({"analysis": {"modes": {"mass": "heavy"}}}, "unknown-keyword"),
        ({"analysis": {"modes": {"preload": "dead"}}}, "unknown-case"),
        ({"analysis": {"modes": {"above": 3, "below": 2}}}, "conflicting-fields"),
    ],
)
def test_faults(change, code):
    assert [fault.code for fault in faults(chain(2) | change)] == [code]


def test_a_forgotten_density_is_not_taken_as_zero():
    deck = string(3)
    del deck["defaults"]["density"]
    deck["bars"][0] = {"nodes": [0, 1], "density": 0.5}
    assert "bars `1` and `2`" in faults(deck)[0].message


def symmetric_grid():
    deck = grid(10).deck()
    deck["defaults"]["density"] = 7850
    return deck


def test_a_mode_that_lanczos_drops_is_found_by_the_count(monkeypatch):
    monkeypatch.setattr(eigenpairs, "_DENSE_UNKNOWNS", 10_000)
    expected = omegas(solve(symmetric_grid(), modes=6))
    assert expected[1] == pytest.approx(expected[2], rel=1e-10)

    def forgetful(pencil, factor, shift, count, known, seed):
        found = search(pencil, factor, shift, count, known, seed)
        kept = np.argsort(found.values)
        kept = kept if seed else np.delete(kept, 2)
        return eigenpairs.Eigenpairs(found.values[kept], found.vectors[:, kept])

    search = eigenpairs.Pencil._search
    monkeypatch.setattr(eigenpairs, "_DENSE_UNKNOWNS", 0)
    monkeypatch.setattr(eigenpairs.Pencil, "_search", forgetful)
    assert_close(omegas(solve(symmetric_grid(), modes=6)), expected, 1e-10)


@pytest.mark.parametrize("solver", ["ldl", "superlu", "auto"])
def test_many_equal_oscillators(solver):
    deck = {
        "nodes": list(range(501)),
        "springs": {n: {"nodes": [0, n], "k": 4 if n <= 12 else 9} for n in range(1, 501)},
        "supports": {0: "fixed"},
        "masses": [{"node": "all", "mass": 1}],
    }
    assert_close(omegas(solve(deck, modes=15, solver=solver)), [2] * 12 + [3] * 3, 1e-9)


def test_a_closed_form_is_refused():
    with pytest.raises(trussfem.DeckError, match="`modes` has no closed form"):
        trussfem.solve(chain(2), symbolic=True)


@pytest.mark.parametrize(
    ("bounds", "verdicts"),
    [
        ([1.9, 5.1], ["ok", "ok"]),
        ([1.9, 5.2], ["ok", "FAILED"]),
        ([1, 2, 3], ["ok", "ok", "FAILED"]),
    ],
)
def test_a_list_bounds_the_first_frequencies(bounds, verdicts):
    """They are 1.967 and 5.150, from ω² = (3 ∓ √5) k / 2m, and there is no third."""
    deck = {
        "springs": {"a": {"nodes": [1, 2], "k": 800}, "b": {"nodes": [2, 3], "k": 800}},
        "supports": {1: "fixed"},
        "masses": {2: 2, 3: 2},
        "limits": {"frequency": bounds},
    }
    assert trussfem.solve(deck).table("limits")["verdict"].tolist() == verdicts
