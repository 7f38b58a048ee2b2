"""Sizing: its gradients, its answers, the deck that it writes and what it refuses."""

import itertools
import math

import numpy as np
import pytest

import trussfem
from tests.decks import assert_close, faults, solve
from trussfem.analysis.pipeline import solve_model
from trussfem.analysis.sizing.problem import Problem
from trussfem.analysis.sizing.run import size_model
from trussfem.analysis.static.solve import no_progress


def triangle(**changes):
    """The tie is 8 long and carries 60. The rafters are 5 long and carry -75."""
    return {
        "units": {"length": "m", "force": "kN", "area": "cm^2"},
        "defaults": {"E": "200 GPa", "strength": "250 MPa", "density": "8000 kg/m^3"},
        "nodes": {"A": [0, 0], "B": [8, 0], "C": [4, 3]},
        "bars": ["AB", "AC", "CB"],
        "supports": {"A": "pinned", "B": "roller"},
        "loads": {"C": {"fy": -90}},
        "limits": {"utilisation": 1},
        "sizing": [{"bars": "all", "each": True, "A": [0.1, 100]}],
        **changes,
    }


def bridge(**changes):
    return (
        triangle(
            nodes=None,
            bars=None,
            geometry={"shape": "warren", "span": 16, "depth": 2, "panels": 4},
            supports={"L0": "pinned", "L3": "roller", "L4": "pinned"},
            loads=[
                {"node": "top", "fy": -50, "fx": 10},
                {"gravity": "-y"},
                {"bar": "top", "dT": 20},
            ],
            properties={"top": {"alpha": 1e-5}},
            sizing=[{"bars": name, "A": [1, 30]} for name in ("top", "bottom", "web")],
        )
        | changes
    )


def sized(deck, progress=no_progress):
    results = size_model(trussfem.load(deck), progress, keeps_best_so_far=True).run.results
    assert results.status == "ok"
    return results.run_tables["sizing"], results.summary


TEN_BARS = [[5, 3], [3, 1], [6, 4], [4, 2], [3, 4], [1, 2], [5, 4], [6, 3], [3, 2], [4, 1]]
TRUCK = {"along": ["L0", "L1", "L2", "L3", "L4"], "axles": [50, 80], "spacing": 2.3, "lane": 4}


@pytest.mark.parametrize(
    "changes",
    [
        {"limits": {"utilisation": 1, "displacement": 0.01, "ux": 0.01}},
        {"limits": {"frequency": 5, "buckling": 3}, "masses": {"L1": "300 kg"}},
        {"limits": {"frequency": [5, 9]}, "analysis": {"modes": {"mass": "consistent"}}},
        {"limits": {"frequency": 5}, "analysis": {"modes": {"mass": "coupled"}}},
        {"properties": {"top": {"alpha": 1e-5}, "L3-L4": {"only": "compression"}}},
        {"supports": {"L0": "pinned", "L3": {"pushes": "+y"}, "L4": {"ky": 1e4}}},
        {
            "moving": {"truck": TRUCK},
            "combinations": {"both": "default + 1.5 truck"},
            "limits": {"utilisation": 1, "displacement": 0.01},
        },
    ],
)
@pytest.mark.parametrize("by_virtual_work", [False, True])
def test_the_slopes_are_those_of_finite_differences(changes, by_virtual_work):
    model, areas = trussfem.load(bridge(**changes)), [7e-4, 11e-4, 5e-4]
    problem = Problem(solve_model(model, "auto", no_progress), no_progress)
    problem.is_large = by_virtual_work

    def trial(steps):
        return problem.analyse(
            [g.of_area(a) for g, a in zip(model.sizing, areas * np.exp(steps), strict=True)]
        )

    differences = [(trial(step).values - trial(-step).values) / 2e-5 for step in 1e-5 * np.eye(3)]
    middle = trial(np.zeros(3))
    scale = np.where(problem.sense, np.abs(middle.values).max(), 1)[:, None]
    assert_close(
        middle.slopes(np.arange(len(scale))) / scale, np.column_stack(differences) / scale, 1e-5
    )


def test_a_determinate_truss_is_fully_stressed():
    table, summary = sized(triangle())
    assert table["A"] == pytest.approx([2.4, 3, 3], rel=1e-12)
    assert table["governs"][0] == "tension in bar AB"
    assert summary["is_optimum"] and summary["mass_before"] is None


def test_a_deflection_limit_gives_the_closed_form():
    """By Lagrange, the least volume is (Σ |N| L)² / (P E δ)."""
    table, summary = sized(triangle(limits={"uy": 0.005, "nodes": ["C"]}))
    assert summary["mass"] == pytest.approx(8000 * 1230**2 / (90 * 2e8 * 0.005), rel=1e-5)
    assert set(table["governs"]) == {"uy at node C"}


def test_an_area_keeps_the_shape_of_its_section():
    deck = triangle()
    deck["defaults"]["diameter"] = "50 mm"
    table, summary = sized(deck)
    assert table["A"][1] == pytest.approx(1e4 * math.sqrt(4 * 75 * 25 / (math.pi * 2e8)), rel=3e-6)
    assert summary["mass_before"] == pytest.approx(8000 * 18 * math.pi * 0.025**2)


def test_the_ten_bar_truss_reaches_its_published_optimum():
    deck = {
        "defaults": {"E": 1e4, "density": 0.1, "strength": 25},
        "nodes": [[x, y] for x in (720, 360, 0) for y in (360, 0)],
        "bars": TEN_BARS,
        "supports": {5: "fixed", 6: "fixed"},
        "loads": [{"node": [2, 4], "fy": -100}],
        "limits": {"utilisation": 1, "uy": 2},
        "sizing": {"each": True, "A": [0.1, 50]},
    }
    summary = sized(deck)[1]
    assert summary["mass"] == pytest.approx(5060.85, abs=0.02)  # Haftka
    assert summary["analyses"] <= 300


def test_sections_for_a_continuous_bridge_are_those_of_brute_force():
    names, groups = ["SHS 50x4", "SHS 60x4", "SHS 80x4", "SHS 100x5"], ("top", "bottom", "web")
    deck = bridge(design="EN 1993-1-1", limits={"utilisation": 1, "uy": 0.012})
    deck["defaults"]["alpha"] = 1e-5
    masses = []
    for choice in itertools.product(names, repeat=3):
        sections = {group: {"section": name} for group, name in zip(groups, choice, strict=True)}
        results = trussfem.solve(deck | {"properties": sections})
        masses += [results.summary["mass"]] if results.status == "ok" else []
    deck["sizing"] = [{"bars": group, "from": names} for group in groups]
    assert 1 < len(masses) < 64
    assert sized(deck)[1]["mass"] == pytest.approx(min(masses))


def test_bars_with_sizes_of_their_own_are_written_out():
    bars = {
        "AB": {"nodes": ["A", "B"], "diameter": "9 cm", "count": 2},
        "AC": ["A", "C"],
        "CB": ["C", "B"],
    }
    model = trussfem.size(triangle(bars=bars, sizing={"each": True, "from": [1, 1.5, 3, 4]}))
    assert trussfem.solve(model).table("members")["stress"] == pytest.approx([2e5, -2.5e5, -2.5e5])


def test_an_interrupted_search_keeps_its_best_design():
    def interrupt(stage):
        if stage.startswith("sizing: analysis 5"):
            raise KeyboardInterrupt

    table, summary = sized(bridge(), interrupt)
    assert "interrupted" in table.description.remark
    assert summary["analyses"] == 6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sizing": {"A": [0.1, 2]}}, "bar `AC` of group `all` reaches 1.5"),
        ({"limits": {"uy": 1e-5}}, "uy at node C .* at the greatest size"),
        ({"design": "EN 1993-1-1"}, "cannot be checked, since it has no `I`"),
        ({"sizing": {"diameter": [1, 9]}}, "cannot vary `diameter`"),
        ({"limits": None}, "no `limits`"),
        ({"defaults": {"E": 2e8, "strength": 2e5}}, "`density` of bars"),
        (
            {"sizing": [{"from": "SHS"}, {"bars": "AB", "from": "RD"}]},
            "`AB` is sized by rows 1 and 2",
        ),
        ({"sizing": {"from": "IPE"}}, "`IPE`, which is no section"),
        ({"sizing": {"A": [9, 1]}}, "its least area and then its greatest"),
        ({"analysis": {"nonlinear": True}}, "`nonlinear`"),
        ({"loads": [{"bar": "AB", "pretension": 5}]}, "`pretension`"),
    ],
)
def test_what_cannot_be_sized_says_why(changes, words):
    with pytest.raises(trussfem.TrussError, match=words):
        trussfem.size(triangle(**changes))


def test_a_deck_solves_only_once_it_has_sizes():
    assert "trussfem size" in faults(triangle())[0].help
    deck = triangle()
    deck["defaults"]["A"] = 5
    assert solve(deck).summary["mass"] == pytest.approx(8000 * 18 * 5e-4)


def test_a_list_beside_a_continuous_area_takes_the_choice_that_pays():
    def mass(choices):
        rows = [{"bars": "AB", "from": choices}, {"bars": ["AC", "CB"], "A": [1, 80]}]
        return sized(triangle(limits={"uy": 0.005, "nodes": ["C"]}, sizing=rows))[1]["mass"]

    choices = [5, 7.5, 12, 20]
    assert mass(choices) == pytest.approx(min(mass([each]) for each in choices), rel=1e-5)


def test_hundreds_of_areas_meet_a_deflection_limit_as_in_closed_form():
    """By Lagrange, the least volume of a determinate truss is (Σ |N| L)² / (P E δ)."""
    deck = triangle(
        nodes=None,
        bars=None,
        geometry={"shape": "warren", "span": 160, "depth": 8, "panels": 80},
        supports={"L0": "pinned", "L80": "roller"},
        loads={"L40": {"fy": -100}},
        limits={"uy": 0.1},
        sizing={"each": True, "A": [0.01, 1000]},
    )
    chords = 2 * 100 * 160 / 4 / 2 * 160 / 8  # twice the area under the moments, over the depth
    web = 160 * 50 * 65 / 8
    table, summary = sized(deck)
    assert len(table["A"]) == 319
    assert summary["mass"] == pytest.approx(8000 * (chords + web) ** 2 / (100 * 2e8 * 0.1), 1e-4)


def test_a_section_for_each_of_many_bars_comes_close_to_free_areas():
    deck = triangle(
        nodes=None,
        bars=None,
        geometry={"shape": "grid", "span": 12, "depth": 0.6, "panels": 3},
        supports={"corners": "pinned"},
        loads=[{"node": "top", "fz": -20}],
        limits={"utilisation": 1, "uz": 0.02},
    )
    areas = [round(1.15**step, 2) for step in range(33)]
    free = sized(deck | {"sizing": {"each": True, "A": [areas[0], areas[-1]]}})[1]["mass"]
    assert free <= sized(deck | {"sizing": {"each": True, "from": areas}})[1]["mass"] < 1.02 * free


def test_three_frequencies_of_the_ten_bar_truss_reach_their_published_optimum():
    deck = {
        "defaults": {"E": 6.98e10, "density": 2770},
        "nodes": [[x, y] for x in (18.288, 9.144, 0) for y in (9.144, 0)],
        "bars": TEN_BARS,
        "supports": {5: "fixed", 6: "fixed"},
        "masses": dict.fromkeys((1, 2, 3, 4), 454),
        "analysis": {"modes": {"mass": "consistent"}},
        "limits": {"frequency": [7, 15, 20]},
        "sizing": {"each": True, "A": [0.645e-4, 50e-4]},
    }
    assert sized(deck)[1]["mass"] == pytest.approx(524.45, abs=0.01)


def test_a_bar_that_is_its_own_group_is_named_once():
    with pytest.raises(trussfem.TrussError, match="bar `AC` reaches"):
        trussfem.size(triangle(sizing={"each": True, "A": [0.1, 2]}))


def test_other_areas_stand_in_for_sizing():
    model = trussfem.load(triangle()).with_areas(np.full(3, 4e-4))
    assert trussfem.solve(model).summary["mass"] == pytest.approx(8000 * 18 * 4e-4)


def test_a_bar_with_no_weight_leaves_the_mass_of_the_others():
    deck = triangle(sizing=None, properties={"AB": {"density": 0}})
    deck["defaults"]["A"] = 5
    assert solve(deck).summary["mass"] == pytest.approx(8000 * 10 * 5e-4)


def heated_grid(**changes):
    """The bars along its edge lie between pins, so that their forces follow their areas."""
    deck = triangle(
        nodes=None,
        bars=None,
        geometry={"shape": "grid", "span": 9, "depth": 1.5, "panels": 3},
        supports={"edge": "pinned"},
        loads=[{"node": "top", "fz": -10}, {"bar": "top", "dT": 50}],
        design="EN 1993-1-1",
        sizing={"each": True, "from": "CHS"},
    )
    deck["defaults"]["alpha"] = 12e-6
    return deck | changes


def test_a_heated_bar_between_pins_takes_the_lightest_section_that_passes_alone():
    def passes(section):
        deck = heated_grid(geometry=None, sizing=None, nodes={"A": [0, 0], "B": [3, 0]})
        deck |= {"bars": {"AB": {"section": section}}, "supports": {"A": "xy", "B": "xy"}}
        return trussfem.solve(deck | {"loads": [{"bar": "AB", "dT": 50}]}).status == "ok"

    sections = ["CHS 48.3x3.2", "CHS 60.3x3.2", "CHS 76.1x3.2", "CHS 88.9x3.2", "CHS 114.3x3.2"]
    table = sized(heated_grid(sizing={"each": True, "from": sections}))[0]
    assert table.row("U0_0-U1_0")["section"] == next(filter(passes, sections))


def test_the_decks_own_design_is_the_first_to_be_kept():
    def interrupt(stage):
        if stage.startswith("sizing: analysis 4"):
            raise KeyboardInterrupt

    deck = bridge()
    deck["defaults"]["A"] = 20
    table, summary = sized(deck, interrupt)
    assert table["A"] == pytest.approx([20, 20, 20])
    assert summary["is_interrupted"]


def test_a_family_may_follow_the_name_of_its_group():
    assert sized(triangle(sizing={"all": "SHS"}))[0]["section"][0].startswith("SHS")


def test_areas_in_the_wrong_unit_get_a_warning():
    deck = triangle(units={"length": "m", "force": "kN", "mass": "lb"}, sizing={"A": [100, 5000]})
    results = trussfem.solve(trussfem.size(deck))
    assert "unlikely-value" in [each.code for each in results.diagnostics]
    assert results.summary["mass"] == pytest.approx(8000 * 18 * 100 / 0.45359237)
